// zod's own tests under `bun test`: their time beside Bun's own coverage, and their hits beside a run under Node.js.
import { readFileSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { repository } from './source.js';
import { check, inTurns, ms, table, timeNode, timeProgram } from './timing.js';
import { dascovBin, peers, tools, workspace } from './workspace.js';
import { ZOD_SUITE, ZOD_TESTS } from './zod-suite.js';

const tsconfig = { compilerOptions: { paths: { zod: ['./zod/src/index.ts'], 'zod/*': ['./zod/src/*/index.ts'] } } };
const place = workspace({ ...ZOD_SUITE, files: { ...ZOD_SUITE.files, 'tsconfig.json': JSON.stringify(tsconfig) } });
place.env.PATH += delimiter + join(repository, 'test/tools/node_modules/.bin');

function passing(run, totals) {
  const result = run();
  const passed = /^ (\d+) pass/m.exec(result.stderr)?.[1];
  check(passed && totals.add(passed).size === 1, `a run passed ${passed} tests, and another ${[...totals][0]}`);
  return result;
}

function time(row, name, words) {
  const totals = new Set();
  const runs = {
    plain: () => timeProgram('bun', ['test', ...words], place),
    dascov: () => timeNode([...tools.dascov, 'bun', 'test', ...words], place),
    own: () => timeProgram('bun', ['test', '--coverage', '--coverage-reporter=lcov', ...words], place),
  };
  runs.dascov();
  const { plain, dascov, own } = inTurns(
    Object.fromEntries(Object.entries(runs).map(([tool, run]) => [tool, () => passing(run, totals)])),
  );
  check(/^SF:zod.src.v4.core.schemas\.ts/m.test(readFileSync(join(place.dir, 'dascov/lcov.info'), 'utf8')), 'no zod');
  const ratio = ({ milliseconds }) => `${(milliseconds / plain.milliseconds).toFixed(2)}×`;
  row(name, [...totals][0], ms(plain.milliseconds), ratio(dascov), ratio(own));
}

/** Whether each statement, function and arm ran. */
function hitsOf(command) {
  timeNode([dascovBin, 'run', '-r', 'json=hits.json', '-n', 'zod/src/', '--', ...command], place);
  const files = Object.values(JSON.parse(readFileSync(join(place.dir, 'hits.json'), 'utf8')));
  return new Map(
    files.flatMap((file) =>
      Object.entries({ s: file.statementMap, f: file.fnMap, b: file.branchMap }).flatMap(([part, places]) =>
        Object.entries(places).flatMap(([id, { loc, start = loc.start }]) =>
          [file[part][id]]
            .flat()
            .map((count, arm) => [
              `${file.path.slice(place.dir.length + 1)}:${start.line} ${part}${id}.${arm}`,
              count > 0,
            ]),
        ),
      ),
    ),
  );
}

try {
  const six = ZOD_TESTS.map((path) => `./${path}`);
  const [inBun, inNode] = [
    ['bun', 'test', ...six],
    ['node', join(peers, 'vitest/vitest.mjs'), 'run'],
  ].map(hitsOf);
  check(inBun.size === inNode.size, `Bun has ${inBun.size} things to count, and Node.js ${inNode.size}`);
  const differing = [...inBun].filter(([name, ran]) => inNode.get(name) !== ran);
  console.log(
    `\nOf ${inBun.size} statements, functions and branches, ${differing.length} ran under one runtime alone:`,
  );
  for (const [name, ran] of differing) console.log(`  ${name}: ${ran ? 'Bun' : 'Node.js'}`);

  const row = table('Bun, with a warm cache', ['Suite', 'Tests', 'Unmeasured', 'dascov', "Bun's own coverage"]);
  time(row, 'Six files', six);
  // These need packages that zod does not publish, or a part of Vitest that Bun lacks.
  const { stderr } = timeProgram('sh', ['-c', 'bun test ./zod/src || true'], place);
  for (const part of stderr.split(/^(?=zod\/src\/\S+:$)/m).slice(1))
    if (/^\(fail\)|^# Unhandled error/m.test(part.split(/^\d+ tests? (?:failed|skipped|todo):/m)[0]))
      rmSync(join(place.dir, part.slice(0, part.indexOf(':'))));
  time(row, 'All files that pass', ['./zod/src']);
} finally {
  place.remove();
}

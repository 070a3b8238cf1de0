// What --per-test adds to a measured run, the size of its index, and how quickly `who` and `affected` answer.
import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { generatedSuite, SIZE } from './generated-suite.js';
import { check, inTurns, ms, ROUNDS, table, timeNode } from './timing.js';
import { dascovBin, peers, tools, workspace } from './workspace.js';
import { ZOD_SUITE } from './zod-suite.js';

const generated = (untouched) => ({
  project: generatedSuite({ untouched }),
  command: [join(peers, 'mocha/bin/mocha.js'), '--reporter=dot'],
  passed: new RegExp(` ${SIZE.tests} passing`),
  // The helper that most tests use.
  file: 'src/helpers/h0.js',
  code: 'let total = 0;',
});

const SUITES = {
  'Generated, mocha': generated(2),
  'The same, untouched code doubled': generated(4),
  'zod, Vitest': {
    project: ZOD_SUITE,
    command: [join(peers, 'vitest/vitest.mjs'), 'run'],
    passed: /Tests\s+\d+ passed/,
    file: 'zod/src/v4/core/parse.ts',
    code: 'const result = schema._zod.run(',
  },
};

function commitAll({ dir }) {
  writeFileSync(join(dir, '.gitignore'), 'node_modules\ncoverage\ndascov\n.peak\n');
  const settings = ['user.name=bench', 'user.email=bench@example.com', 'gc.auto=0'].flatMap((each) => ['-c', each]);
  for (const words of ['init -q', 'add .', 'commit -q -m start'])
    execFileSync('git', [...settings, ...words.split(' ')], { cwd: dir });
}

function timeRuns({ command, passed }, place) {
  const reports = new Set();
  const run = (flags) => () => {
    const result = timeNode([...tools.dascov.toSpliced(2, 0, ...flags), 'node', ...command], place);
    check(passed.test(stripVTControlCharacters(result.stdout)), 'the tests did not all pass');
    reports.add(readFileSync(join(place.dir, 'dascov/lcov.info'), 'utf8'));
    check(reports.size === 1, 'the counts differ between runs');
    return result;
  };
  // This one fills the caches.
  run([])();
  return inTurns({ normal: run([]), perTest: run(['--per-test']) }, Math.ceil(ROUNDS / 2));
}

function timeAnswers({ file, code }, place) {
  const text = readFileSync(join(place.dir, file), 'utf8');
  const line = text.split('\n').findIndex((each) => each.includes(code)) + 1;
  check(line > 0, `${file} lacks the line to ask about`);
  const ask = (content, words) => () => {
    writeFileSync(join(place.dir, file), content);
    const result = timeNode([dascovBin, ...words], place);
    check(result.stdout.includes('.test.'), `${words[0]} named no test`);
    check(!result.stderr.includes('knows nothing'), `${words[0]} did not use the index`);
    return result;
  };
  return inTurns({
    start: () => timeNode(['-e', '0'], place),
    who: ask(text, ['who', `${file}:${line}`]),
    affected: ask(text.replace(code, `void 0; ${code}`), ['affected', '--since', 'HEAD']),
  });
}

const row = table('Per-test recording', [
  'Suite',
  'Measured run (CPU)',
  '--per-test adds',
  '--per-test ÷ measured',
  'Index',
  'Start of Node.js',
  'who ÷ start',
  'affected ÷ start',
]);
const both = (format) => `${format('milliseconds')} (${format('cpu')})`;
const ratio = (a, b) => both((time) => `${(a[time] / b[time]).toFixed(2)}×`);

for (const [name, suite] of Object.entries(SUITES).filter(([name]) => name.includes(process.env.BENCH_ONLY ?? ''))) {
  const place = workspace(suite.project);
  commitAll(place);
  const { normal, perTest } = timeRuns(suite, place);
  const { start, who, affected } = timeAnswers(suite, place);
  row(
    name,
    both((time) => ms(normal[time])),
    both((time) => ms(perTest[time] - normal[time])),
    ratio(perTest, normal),
    `${(statSync(join(place.dir, 'coverage/tests.index')).size / 1e6).toFixed(2)} MB`,
    both((time) => ms(start[time])),
    ratio(who, start),
    ratio(affected, start),
  );
  place.remove();
}

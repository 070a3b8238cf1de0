// `--verbose` answers "why is my file missing?".
import { expect, test } from 'vitest';
import { project, tracefile } from '../support/project.js';

const CODE = 'exports.one = () => 1;\n';

test('each source file has its reason, and each process its line', () => {
  const box = project({
    'src/used.js': CODE,
    'src/child.js': CODE,
    'src/never.js': CODE,
    'src/types.ts': 'export type One = 1;\n',
    'src/hinted.js': `/* istanbul ignore file */\n${CODE}`,
    'src/old/legacy.js': CODE,
    'scripts/tool.js': CODE,
    'src/main.test.js': `require('./used.js');\nrequire('./hinted.js');\nrequire('./old/legacy.js');
require('node:child_process').execFileSync(process.execPath, ['src/child.js', '--token=not-for-readers']);`,
  });
  const { status, stderr } = box.dascov('run --verbose --include src --exclude src/old -- node src/main.test.js');
  const [parent, child] = [...stderr.matchAll(/^ {2}(\d+) src/gm)].map(([, pid]) => pid);
  expect(stderr.match(/^ {2}.*/gm).map((line) => line.trim())).toEqual([
    expect.stringMatching(/^\d+ src\/main\.test\.js: Node\.js [\d.]+, \d threads?, 1 file instrumented$/),
    expect.stringMatching(/^\d+ src\/child\.js --token=…: Node\.js/),
    'scripts/tool.js: left out: it matches no --include (src)',
    `src/child.js: measured in process ${child}`,
    'src/hinted.js: left out: an ignore hint leaves all of it out',
    'src/main.test.js: left out: its path is that of a test or a configuration (see --no-default-excludes)',
    'src/never.js: absent: no measured process loaded it. --all counts it',
    'src/old/legacy.js: left out: it matches --exclude src/old',
    'src/types.ts: left out: it has no code to count',
    `src/used.js: measured in process ${parent}`,
  ]);
  expect(status).toBe(0);
});

test('a runner is shown with its duties, and with the files that its settings leave out', () => {
  const box = project(
    {
      'package.json': JSON.stringify({ jest: { collectCoverageFrom: ['src/**'], transform: {} } }),
      'src/listed.js': CODE,
      'lib/other.js': CODE,
      'a.test.js': `test('one', () => expect(require('./lib/other.js').one()).toBe(1));`,
    },
    { tools: true },
  );
  const { stderr } = box.dascov('run --verbose -- jest');
  expect(stderr).toMatch(/Jest [\d.]+: hooked \((?:settings, instrument|instrument, settings)\)/);
  expect(stderr).toContain('lib/other.js: left out: the settings of Jest do not count it');
  expect(stderr).toContain('src/listed.js: counted, though none of it ran');
});

test('a report of coverage files tells which sources they lack', () => {
  const box = project({ 'a.js': CODE, 'b.js': CODE, 'in.lcov': tracefile('a.js', [1]) });
  const { stderr } = box.dascov('report in.lcov --verbose');
  expect(stderr).toContain('  a.js: in the stored coverage\n  b.js: absent: no coverage file has it\n');
});

import { expect, test } from 'vitest';
import { project, tracefile } from '../support/project.js';

const CODE = 'exports.one = 1;\n';
const lastLine = ({ stderr }) => stderr.trimEnd().split('\n').at(-1);
const many = (count, nameOf, text = CODE) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [nameOf(i), text]));

const FILES = {
  'src/a.js': CODE,
  'test/a.js': `require('../src/a.js');\n`,
  'src/unused.js': CODE,
  'tools/one.js': CODE,
  'tools/deep/two.js': CODE,
  'packages/b/package.json': '{}',
  'packages/b/src/b.js': CODE,
  // --all adds none of these.
  'types/only.ts': 'export type One = 1;\n',
  'src/hinted.js': `/* istanbul ignore file */\n${CODE}`,
  'dist/a.js': `${CODE}//# sourceMappingURL=a.js.map\n`,
  'dist/a.js.map': '{"version":3,"sources":["../src/a.js"],"mappings":"AAAA"}',
  '.gitignore': 'ignored/\n',
  'ignored/c.js': CODE,
};
const PLACES = 'packages/b/, tools/ (2 files), src/unused.js. --all counts them';
const LINE = `dascov: the totals leave out 4 source files that dascov did not see: ${PLACES}`;

test('a gate ends with the files that --all adds, and Markdown, HTML and annotations have them too', () => {
  const box = project(FILES);
  const result = box.dascov('run --lines 100 -r markdown=r.md -r html=r.html -r github -- node test/a.js');
  expect([result.status, lastLine(result)]).toEqual([0, LINE]);
  for (const text of [box.read('r.md'), box.read('r.html'), result.stdout]) expect(text).toContain(PLACES);
  expect(lastLine(box.dascov('check-coverage --lines 100'))).toBe(LINE);
  expect(box.dascov('report').stderr).toBe('');

  const all = box.measure('node test/a.js', { flags: ['--all', '--lines', '1'] });
  expect(Object.keys(all.files)).toEqual([
    'packages/b/src/b.js',
    'src/a.js',
    'src/unused.js',
    'tools/deep/two.js',
    'tools/one.js',
  ]);
  expect(all.stderr).not.toContain('--all');
});

test('the line follows a failure, and leaves out what is excluded', () => {
  const box = project({ ...FILES, 'src/a.js': 'exports.one = () => 1;\n' });
  const result = box.dascov('--check-coverage --functions 100 --exclude tools --exclude test node test/a.js');
  expect(result.status).toBe(1);
  expect(lastLine(result)).toMatch(/2 source files .*: packages\/b\/, src\/unused\.js\. --all/);
});

test('a gate on coverage files says it too, if their sources are at hand', () => {
  const box = project({ ...FILES, 'a.info': tracefile('src/a.js', [1]), 'b.info': tracefile('other/x.js', [1]) });
  expect(lastLine(box.dascov('report a.info --lines 100'))).toBe(LINE);
  expect(box.dascov('report b.info --lines 100').stderr).toBe('');
});

test('hundreds of files hide no package, and the line stays short', () => {
  const box = project({ ...FILES, ...many(250, (i) => `src/n${i}.js`), ...many(15, (i) => `f${i}/a.js`) });
  const line = lastLine(box.dascov('run --lines 100 -- node test/a.js'));
  expect(line).toMatch(/up to \d+ source files .*: packages\/b\/, tools\/, f0\/a\.js, .* more folders, src\/n0\.js, /);
  expect(line).not.toMatch(/types|dist|hinted|ignored/);
  expect(line.length).toBeLessThan(500);
});

test.each(['run', '--check-coverage'])('%s names changed files that only their name made tests', (start) => {
  const box = project({ 'src/a.js': CODE, 'test/a.js': `require('../src/a.js');\n` });
  for (const command of ['init -q -b main', 'add .', 'commit -qm base']) box.git(...command.split(' '));
  box.write({
    'src/a.js': `${CODE}require('./ab-test');\nrequire('../test/helper.js');\n// require('./old-test.js');\n`,
    'src/ab-test.js': `require('./next-test.js');\n`,
    'src/next-test.js': CODE,
    'src/old-test.js': CODE,
    'test/helper.js': CODE,
  });
  const result = box.dascov(`${start} --since main --changed 100 -- node test/a.js`);
  expect(result.status).toBe(0);
  expect(lastLine(result)).toMatch(/offers them: src\/ab-test\.js, src\/next-test\.js\. /);
});

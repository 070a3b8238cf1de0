import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { expectRefusal, project } from '../support/project.js';

const json = JSON.stringify;
/** Half of the lines run, and there is no branch. */
const half = {
  'src/a.js': 'exports.used = 1;\nexports.unused = () => {\n  const a = 2;\n  return a;\n};',
  'test/t.js': "require('../src/a.js');",
};
const gate = json({ checkCoverage: true, lines: 77 });
const measured = (box, flags, options) =>
  box.dascov(`-r text-lcov ${flags}`, options).stdout.match(/(?<=^SF:).*/gm) ?? [];

test.each([
  ['YAML', { '.nycrc.yaml': '# gate\ncheck-coverage: true\nlines: 77\n' }, ''],
  ['YAML with bare carriage returns', { '.nycrc.yml': '# gate\rcheck-coverage: true\rlines: 77' }, ''],
  ['a promise', { 'nyc.config.cjs': `module.exports = Promise.resolve(${gate});` }, ''],
  ['a module that awaits', { 'nyc.config.mjs': `export default await ${gate};` }, ''],
  ['a list to extend', { '.nycrc': json({ extends: ['a', 'b.yml'] }), 'a.json': gate, 'b.yml': 'cache: false' }, ''],
  ['--nycrc-path', { 'ci.yml': gate, '.nycrc': '{}' }, '--nycrc-path ci.yml '],
  ['-c', { 'ci.json': gate, 'dascov.config.json': '{}' }, '-c ci.json '],
  ["c8's key beside .nycrc", { 'package.json': `{"c8":${gate}}`, '.nycrc': '{}' }, ''],
])('the gate is read from %s', (_, files, flags) => {
  const { status, stderr } = project({ ...half, ...files }).dascov(`${flags}node test/t.js`);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^dascov: lines: 50%.* 77%[^\n]*\n$/)]);
});

test.each([
  [{ '.nycrc.yml': 'lines: [1' }, /\.nycrc\.yml: not valid YAML/],
  [{ '.nycrc.yml': 'exclude:\n  - !test/**' }, /\.nycrc\.yml: not valid YAML.*line 2/],
  [{ 'nyc.config.js': 'throw new Error("no env");' }, /cannot load nyc\.config\.js: no env/],
  [{ 'nyc.config.js': 'module.exports = () => ({});' }, /must export an object/],
  [{ 'nyc.config.js': 'module.exports = new Promise(() => {});' }, /never settles/],
  [{ '.nycrc': json({ extends: 'absent' }) }, /\.nycrc extends absent, which cannot be found/],
  [{ '.nycrc': json({ extends: './.nycrc' }) }, /extends itself/],
])('%j cannot be read', (files, cause) => {
  expectRefusal(project(files).dascov('node -e 1'), cause);
});

test('thresholds mean what they do to nyc, but one in a flag is always a gate', () => {
  const box = project({ ...half, '.nycrc': json({ functions: 100 }) });
  const expected = {
    'report --lines 50': 0,
    'report --lines 51': 1,
    'report --lines 51 --check-coverage false': 0,
    'check-coverage --lines 50': 1,
    'check-coverage --functions 0': 1,
    'check-coverage --functions 0 --lines 0': 0,
    'report --100 --lines 0 --functions 0 --statements 0': 1,
  };
  expect(box.dascov('-s node test/t.js').status).toBe(0);
  expect(Object.fromEntries(Object.keys(expected).map((line) => [line, box.dascov(line).status]))).toEqual(expected);
});

test("what is extended wins in nyc's forms, with a warning", () => {
  const box = project({ ...half, '.nycrc': json({ extends: './base.json', lines: 1 }), 'base.json': gate });
  expect(box.dascov('node test/t.js')).toMatchObject({ status: 1, stderr: expect.stringMatching(/its own lines/) });
});

test('the patterns and default excludes are theirs', () => {
  const names = ['a.js', 'a.spec.js', 'a.test.js', 'lib/b-test.js', 'test-a.js', 'test/t.js', 'testing/c.js'];
  const box = project(Object.fromEntries(names.map((name) => [name, '1;'])));
  expect(measured(box, '-a node a.js')).toEqual(['a.js', 'a.spec.js', 'testing/c.js']);
  expect(measured(box, '-a -x test -x *.js -x !a.js node a.js')).toEqual(['a.js', 'lib/b-test.js', 'testing/c.js']);
});

test("-a is not --all with c8's settings", () => {
  expect(measured(project({ '.c8rc': '{}', 'a.js': '1;', 'b.js': '1;' }), '-a node a.js')).toEqual(['a.js']);
});

test("lcov is the tracefile and the page, in nyc's places", () => {
  const written = (box) => ['lcov.info', 'lcov-report/index.html', 'index.html'].map((name) => box.exists(`o/${name}`));
  const [theirs, ours] = [project(half), project({ ...half, '.nycrc': json({ reporter: 'lcov' }) })];
  theirs.dascov('-r lcov -o o node test/t.js');
  ours.dascov('run -o o node test/t.js');
  expect(written(theirs)).toEqual([true, true, false]);
  expect(written(ours)).toEqual([true, true, true]);
});

test("in a folder below the package, nyc's globs still start from the package", () => {
  const settings = { all: true, include: ['src/**'], exclude: ['*/b.js', 'a.js'] };
  const box = project({ ...half, 'src/b.js': '1;', 'package.json': json({ nyc: settings }) });
  expect(measured(box, '--root src node src/a.js')).toEqual(['a.js']);
});

test('--skip-empty leaves a file without statements out of the table', () => {
  const box = project({ 'a.js': "require('./empty.js');", 'empty.js': '// nothing' });
  expect(box.dascov('node a.js').stdout).toContain('empty.js');
  expect(box.dascov('report --skip-empty').stdout).not.toContain('empty.js');
});

test("globs for TypeScript's output stand for its originals", () => {
  const box = project({
    'tsconfig.json': json({ compilerOptions: { outDir: 'dist', sourceMap: true }, include: ['src'] }),
    'src/a.ts': 'export const a: number = 1;',
    'src/check/b.ts': "import { a } from '../a';\nconsole.log(a);",
  });
  buildSync({ absWorkingDir: box.dir, entryPoints: ['src/**/*.ts'], outdir: 'dist', format: 'cjs', sourcemap: true });
  expect(measured(box, '-n dist/**/*.js -x dist/check node dist/check/b.js')).toEqual(['src/a.ts']);
  expect(measured(box, '-x dist/** node dist/check/b.js')).toEqual(['src/a.ts', 'src/check/b.ts']);
});

// These run where the temporary folder ignores case, as it usually does on Windows and macOS.
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project, readLcov, tracefile } from '../support/project.js';

const LIB = 'exports.add = (a, b) => {\n  return a + b;\n};\n';

function caselessProject({ skip }, files, options) {
  const box = project(files, options);
  if (!existsSync(box.path('PACKAGE.JSON'))) skip();
  return box;
}

test.for([
  ['app.js', 'exports.main ='],
  ['app.mjs', 'export const main ='],
])('main is called, whichever way %s is typed', ([name, start], context) => {
  const box = caselessProject(context, { [name]: `${start} () => {\n  console.log('main');\n};` });
  expect(box.dascov(`out.lcov ${name.replace('app', 'APP')}`, { cwd: '../PROJECT' }).stdout).toBe('main\n');
  expect(readLcov(box.read('out.lcov'))).toMatchObject({ [name]: { lines: { 2: 1 } } });
});

test('a file that is loaded by two spellings is one row, and both tests ran it', (context) => {
  const using = (path) => `require('node:test')('adds', () => { require('${path}').add(1, 2); });`;
  const box = caselessProject(context, {
    'src/lib.js': LIB,
    'a.test.js': using('./src/lib.js'),
    'b.test.js': using('./SRC/Lib.js'),
  });
  const { files, stderr } = box.measure('node --test', { flags: ['--per-test', '-n', 'src/'], cwd: '../PROJECT' });
  expect([Object.keys(files), files['src/lib.js'].lines, stderr]).toEqual([['src/lib.js'], { 1: 2, 2: 2 }, '']);
  expect(box.dascov('who src/lib.js:2').stdout).toMatch(/a\.test\.js.*b\.test\.js/s);
});

test.for([
  [
    'jest',
    'jest.config.js',
    "module.exports = { collectCoverageFrom: ['src/*.js'], coverageThreshold: { global: { lines: 90 } } };",
  ],
  [
    'vitest run --globals',
    'vitest.config.mjs',
    "export default { test: { coverage: { include: ['src/*.js'], thresholds: { lines: 90 } } } };",
  ],
])('%s keeps its gate in a folder that is typed in other case', ([command, name, config], context) => {
  const files = {
    'src/lib.js': LIB,
    'src/unused.js': LIB,
    'a.test.js': "test('a', () => { require('./src/lib.js').add(1, 2); });",
    [name]: config,
  };
  const result = caselessProject(context, files, { tools: true }).measure(command, {
    cwd: '../PROJECT',
    timeout: 110_000,
  });
  expect([result.status, result.files], result.stderr).toMatchObject([
    1,
    { 'src/lib.js': { lines: { 2: 1 } }, 'src/unused.js': { lines: { 2: 0 } } },
  ]);
});

test("tracefiles' spellings are one file where the disk says so, and else two", () => {
  const box = project({ 'src/lib.js': LIB });
  box.write({
    'in.info':
      tracefile('src/lib.js', [1, 0]) + tracefile('SRC\\Lib.js', [0, 1]) + tracefile(box.path('Src/lib.js'), [1, 0]),
  });
  const { 'src/lib.js': lib } = readLcov(box.dascov('report in.info -r lcov=-').stdout);
  expect(lib.lines).toEqual(existsSync(box.path('SRC')) ? { 1: 2, 2: 1 } : { 1: 1, 2: 0 });
});

import { expect, test } from 'vitest';
import { nodeBin, posixTest, project } from '../support/project.js';

const lib = 'exports.used = 1;\nexports.unused = () => {\n  return 2;\n};\n';
const libLines = { 1: 1, 2: 1, 3: 0 };
const read = `const file = require.resolve('./lib.js'), text = require('fs').readFileSync(file, 'utf8'), vm = require('vm');`;
const wrapped = `'(function (exports) {' + text + '})'`;

test.each([
  ['a library that replaces the compile step', `require('v8-compile-cache');\nrequire('./lib.js');`],
  ['vm.compileFunction', `${read} vm.compileFunction(text, ['exports'], { filename: file })({});`],
  ['a wrapper in this context', `${read} vm.runInThisContext(${wrapped}, file)({});`],
  ['a wrapper in a new context', `${read} new vm.Script(${wrapped}, { filename: file }).runInNewContext()({});`],
  [
    'a require hook that uses vm',
    `${read} require.extensions['.js'] = () => vm.runInNewContext(${wrapped}, {}, file)({});\nrequire(file);`,
  ],
])('a file is measured under %s, and again with every cache warm', (_, main) => {
  const box = project({ 'lib.js': lib, 'main.js': main }, { tools: true });
  expect(box.node(['main.js']).status).toBe(0);
  for (const _ of ['cold', 'warm']) {
    const { files, stderr, status } = box.measure('node main.js');
    expect([status, stderr, files['lib.js'].lines]).toEqual([0, '', libLines]);
  }
  expect(box.node(['main.js']).status).toBe(0);
});

test('a wrapper of the compile step sees the source as it is written', () => {
  const main = `const { prototype } = require('module'), compile = prototype._compile;
prototype._compile = function (code, file) { console.log(code.length); return compile.call(this, code, file); };
require('./lib.js');`;
  const { stdout, files } = project({ 'lib.js': lib, 'main.js': main }).measure('node main.js');
  expect([stdout, files['lib.js'].lines]).toEqual([`${lib.length}\n`, libLines]);
});

test.each([
  [
    'a require hook with eval',
    `${read} require.extensions['.js'] = () => Function('exports', text)({});\nrequire(file);`,
  ],
  ['a script of vm', `${read} vm.runInNewContext(text, { exports: {} }, { filename: 'lib.js' });`],
  ['a compiler in front of vm', `${read} vm.runInThisContext(text.replaceAll('exports', 'this'), file);`],
  [
    'a hook that never returns',
    `${read} require.extensions['.js'] = () => { Function('exports', text)({}); process.exit(); };\nrequire(file);`,
  ],
])('a file that runs unmeasured under %s is named, and passes no gate unless it is excluded', (_, main) => {
  const box = project({ 'lib.js': lib, 'main.js': main });
  expect(box.dascov('run -- node main.js')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/lib\.js is lost/),
  });
  expect(box.dascov('run --lines 1 -- node main.js').status).toBe(2);
  expect(box.dascov('run --lines 1 -x lib.js -- node main.js')).toMatchObject({ status: 0, stderr: '' });
});

test.each([
  ['only checked for its syntax', `${read} new vm.Script(text, { filename: file });`],
  [
    'refused by a require hook',
    `require.extensions['.js'] = () => { throw 1; };\ntry { require('./lib.js'); } catch {}`,
  ],
  ['not a program', `try { require('./broken.js'); } catch {}\nimport('./broken.mjs').catch(() => {});`],
  ['left out by a hint', `require.extensions['.x'] = () => {};\nrequire('./hinted.js');\nimport('./hinted.mjs');`],
])('a file that is %s is not lost', (_, main) => {
  const hinted = '/* istanbul ignore file */ console.log(1);';
  const others = { 'broken.js': 'a b', 'broken.mjs': 'a b', 'hinted.js': hinted, 'hinted.mjs': hinted };
  const { status, stderr } = project({ 'lib.js': lib, 'main.js': main, ...others }).dascov(
    'run --lines 1 -- node main.js',
  );
  expect(stderr).not.toContain('lost');
  expect(status).toBe(0);
});

test('an ES module is measured while Error is frozen, and the program still reads its own text', () => {
  const module = `import { readFile } from 'node:fs/promises';\nconsole.log(String(await readFile(new URL(import.meta.url))));`;
  const main = `Error.stackTraceLimit = 0;\nObject.freeze(Error);\nimport('./m.mjs');`;
  const { files, stdout } = project({ 'main.js': main, 'm.mjs': module }).measure('node main.js');
  expect([stdout, files['m.mjs'].lines]).toEqual([`${module}\n`, { 2: 1 }]);
});

test('a failure to instrument is not kept for the next run', () => {
  const box = project({ 'a.js': 'console.log(1);' });
  box.dascov('run -- node --no-addons a.js');
  expect(box.measure('node a.js')).toMatchObject({ stderr: '', files: { 'a.js': { lines: { 1: 1 } } } });
});

const edited = (ending) => ({
  [`lib.${ending}`]: 'const old = () => {\n  return 1;\n};\nold();\n',
  'next.txt': 'const fresh = () => {\n  return 2;\n};\n',
});

posixTest.each([
  ['JavaScript', 'node', 'js'],
  ['TypeScript', 'node', 'ts'],
  ["a loader's input", 'node --import tsx', 'ts'],
])('%s that is edited during the run is reported as it now stands', (_, node, ending) => {
  const [run, edit] = [`${node} lib.${ending}`, `cp next.txt lib.${ending}`];
  const measure = (line) => project(edited(ending), { tools: true }).measure(['sh', '-c', line]);
  const again = measure(`${run} && ${edit} && ${run}`);
  expect([again.stderr, again.files[`lib.${ending}`].lines]).toEqual(['', { 1: 1, 2: 0 }]);
  const once = measure(`${run} && ${edit}`);
  expect(once.stderr).toMatch(/only an older version/);
  expect([once.files[`lib.${ending}`].lines, once.files[`lib.${ending}`].functions]).toEqual([
    { 1: 0, 2: 0 },
    { fresh: 0 },
  ]);
});

posixTest('a file that is deleted during the run stands as it last ran', () => {
  const { files } = project(edited('js')).measure([
    'sh',
    '-c',
    'node lib.js; cp next.txt lib.js; node lib.js; rm lib.js',
  ]);
  expect(files['lib.js'].functions).toEqual({ fresh: 0 });
});

test('--allow-unmeasured keeps the warning, and lets the gate judge the rest', () => {
  const box = project({
    'a.js': `const filename = require.resolve('./b.js');\nrequire('vm').runInNewContext(require('fs').readFileSync(filename, 'utf8'), {}, { filename });\n`,
    'b.js': 'var b = 1;\n',
  });
  expect(box.dascov('run --lines 100 -- node a.js')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--allow-unmeasured'),
  });
  const allowed = box.dascov('run --lines 100 --allow-unmeasured -r markdown -- node a.js');
  expect(allowed).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('b.js is lost'),
    stderr: expect.stringContaining('b.js is lost'),
  });
});

posixTest('a program that passes on NODE_OPTIONS alone, as a task runner does, loses no process', () => {
  const box = project({ 'a.js': 'exports.a = 1;\n' });
  const { files } = box.measure(['sh', '-c', `env -i NODE_OPTIONS="$NODE_OPTIONS" "${nodeBin}" a.js`]);
  expect(files['a.js'].lines).toEqual({ 1: 1 });
});

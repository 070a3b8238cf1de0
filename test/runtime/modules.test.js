import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { nodeBin, posixTest, project } from '../support/project.js';

const leaf = 'export const leaf = () =>\n  1;\nleaf();';

test.each([
  [
    'a required ES module',
    { 'a.js': `require('./b.mjs');`, 'b.mjs': `import './c.mjs';`, 'c.mjs': `import './leaf.mjs';` },
  ],
  [
    'a required ES module, after an import()',
    { 'a.js': `import('./z.mjs').then(() => require('./b.mjs'));`, 'z.mjs': '', 'b.mjs': `import './leaf.mjs';` },
  ],
  ['import() in a required ES module', { 'a.js': `require('./b.mjs');`, 'b.mjs': `import('./leaf.mjs');` }],
  [
    'import() in a dependency',
    {
      'a.js': `require('dep')(require('url').pathToFileURL('leaf.mjs'));`,
      'node_modules/dep/index.js': 'module.exports = (path) => import(path);',
    },
  ],
  ['a script that only its syntax shows to be a module', { 'a.js': `import './leaf.mjs';` }],
  ['a module worker', { 'a.js': `new (require('worker_threads').Worker)('./leaf.mjs');` }],
  [
    'an eval worker',
    { 'a.js': `new (require('worker_threads').Worker)('imp' + 'ort("./leaf.mjs")', { eval: true });` },
  ],
  [
    'a data: worker',
    {
      'a.js': `const url = require('url').pathToFileURL('leaf.mjs');\nnew (require('worker_threads').Worker)(new URL('data:text/javascript,imp' + 'ort "' + url + '"'));`,
    },
  ],
])('an ES module is measured when it is reached through %s', (_, files) => {
  const measured = project({ ...files, 'leaf.mjs': leaf }).measure('node a.js');
  expect(measured.stderr).not.toContain('dascov:');
  expect(measured.files['leaf.mjs'].lines).toEqual({ 1: 1, 2: 1, 3: 1 });
});

test.each([
  ['is the entry point', 'b.ts', 'b.ts'],
  ['is required', 'a.js', 'b.ts'],
  ['is required, and declared to be one', 'a.js', 'b.mts'],
])('a TypeScript module that %s is measured with what it imports', (_, entry, name) => {
  const { files, stderr } = project({
    'a.js': `require('./${name}');`,
    [name]: `import './leaf.mts';\nconst b: number = 1;`,
    'leaf.mts': leaf,
  }).measure(['node', entry]);
  expect(stderr).not.toContain('dascov:');
  expect([files[name].lines, files['leaf.mts']?.lines]).toEqual([{ 2: 1 }, { 1: 1, 2: 1, 3: 1 }]);
});

test.each([
  [['-e', 'import("./leaf.mjs")']],
  [['--input-type=module', '-e', 'import "./leaf.mjs"']],
  [['--import', './leaf.mjs', '-e', '0']],
  [['-']],
])('an ES module is measured under node %j', (args) => {
  const { files, stderr } = project({ 'leaf.mjs': leaf }).measure(['node', ...args], { input: 'import("./leaf.mjs")' });
  expect([stderr, files['leaf.mjs'].lines]).toEqual(['', { 1: 1, 2: 1, 3: 1 }]);
});

test('a required ES module is measured, and is not found without its ending', () => {
  const { stdout, files } = project({
    'a.js': `require('./leaf.mjs');\ntry { require('./leaf'); } catch (error) { console.log(error.code); }`,
    'leaf.mjs': leaf,
  }).measure('node a.js');
  expect([stdout, files['leaf.mjs'].lines]).toEqual(['MODULE_NOT_FOUND\n', { 1: 1, 2: 1, 3: 1 }]);
});

test('a program that reads its own modules gets them as they are', () => {
  const source = `import fs from 'node:fs';\nconst url = new URL(import.meta.url);\nconsole.log(String(await fs.promises.readFile(url)) + fs.readFileSync(url));`;
  const { stdout, files } = project({ 'a.mjs': source }).measure('node a.mjs');
  expect([stdout, files['a.mjs'].lines]).toEqual([`${source}${source}\n`, { 2: 1, 3: 1 }]);
});

// Between Node.js 20 and sound synchronous hooks, only that thread sees imports.
const [major, minor, patch] = String(execFileSync(nodeBin, ['-p', 'process.versions.node']))
  .split('.')
  .map(Number);
const needsThread = minor * 100 + patch < ({ 22: 2203, 23: Infinity, 24: 1101, 25: 100 }[major] ?? 0);

test.skipIf(needsThread)('an ES-module program costs no thread for hooks', () => {
  // Node.js numbers its threads in turn, that for hooks among them.
  const { stdout, files } = project({
    'a.mjs': `import './leaf.mjs';\nimport { Worker } from 'node:worker_threads';\nconsole.log(new Worker('', { eval: true }).threadId);`,
    'leaf.mjs': leaf,
  }).measure('node a.mjs');
  expect(stdout).toBe('1\n');
  expect(files['leaf.mjs'].lines[2]).toBe(1);
});

describe.runIf(major > 22 || (major === 22 && minor >= 15))("with the program's own synchronous hooks", () => {
  const passing = 'load: (url, context, next) => next(url, context)';
  const reading = `load: (url, context, next) => url.endsWith('leaf.mjs')
    ? { format: 'module', source: require('fs').readFileSync(new URL(url), 'utf8'), shortCircuit: true }
    : next(url, context)`;
  const resolving = 'resolve: (specifier, context, next) => next(specifier, context)';

  test.each([
    ['that pass loads on', passing],
    ['that read a file themselves', reading],
    ['that only resolve', resolving],
  ])('%s, every kind of module is measured once', (_, hook) => {
    const { status, stderr, files } = project({
      'a.js': `import('./early.mjs').then(() => {\nrequire('module').registerHooks({ ${hook} });\nreturn import('./b.mjs');\n});`,
      'early.mjs': leaf,
      'b.mjs': `import './leaf.mjs';\nimport './c.cjs';\nimport './e.mts';\nimport './f.cts';`,
      'c.cjs': `require('./d.cjs');`,
      'd.cjs': 'let d = 1;',
      'e.mts': 'export const e: number = 1;',
      'f.cts': 'let f: number = 1;',
      'leaf.mjs': leaf,
    }).measure('node a.js');
    expect({ status, stderr }).toEqual({ status: 0, stderr: expect.not.stringContaining('dascov:') });
    const counts = ['early.mjs', 'leaf.mjs', 'c.cjs', 'd.cjs', 'e.mts', 'f.cts'].map((name) => files[name]?.lines[1]);
    expect(counts).toEqual([1, 1, 1, 1, 1, 1]);
  });

  test('they are given the text as it is written', () => {
    const { stdout } = project({
      'a.js': `require('module').registerHooks({ load(url, context, next) {
  const loaded = next(url, context);
  console.log(String(loaded.source));
  return loaded;
} });
import('./leaf.mjs');`,
      'leaf.mjs': leaf,
    }).measure('node a.js');
    expect(stdout).toBe(`${leaf}\n`);
  });
});

test('imported CommonJS keeps its whole require and its named exports', () => {
  const { stdout, files } = project({
    'a.mjs': `import { one } from './b.cjs';\nimport data from './c.json' with { type: 'json' };\nconsole.log(one, data);`,
    'b.cjs': `const c = { one: 1 };\nObject.defineProperty(exports, 'one', { enumerable: true, get: function () { return c.one; } });\nconsole.log(typeof require.cache, typeof require.extensions);`,
    'c.json': '2',
  }).measure('node a.mjs');
  expect(stdout).toBe('object object\n1 2\n');
  expect(files['b.cjs'].lines[3]).toBe(1);
});

posixTest.each([[[]], [['--preserve-symlinks']]])(
  'a linked workspace package is reported at its real path (%j)',
  (flags) => {
    const box = project({ 'a.js': `require('b');`, 'packages/b/index.js': 'let b = 1;', 'node_modules/.keep': '' });
    symlinkSync(box.path('packages/b'), box.path('node_modules/b'));
    expect(Object.keys(box.measure(['node', ...flags, 'a.js']).files)).toEqual(['a.js', 'packages/b/index.js']);
  },
);

test('a file without an extension, and one with an odd name, are measured', () => {
  const { files } = project({ tool: `import('./a%20b%23.mjs');`, 'a b#.mjs': 'let a = 1;' }).measure('node tool');
  expect(Object.keys(files)).toEqual(['a b#.mjs', 'tool']);
});

test('a require hook that gives no source map is named', () => {
  const { stderr } = project({
    'a.js': `require.extensions['.txt'] = (module, file) => module._compile('exports.a = 1;', file);\nrequire('./b.txt');`,
    'b.txt': 'text',
  }).measure('node a.js');
  expect(stderr).toMatch(/b\.txt: not measured, as a loader rewrote it and gave no source map/);
});

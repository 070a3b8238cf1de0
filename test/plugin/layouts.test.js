import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectRefusal, repository } from '../support/project.js';
import { BUILT, build, bundlerProject, measured } from './bundlers.js';

const main = { 'src/main.js': 'console.log(1);' };
const script = (text) => ({
  'test/script.cjs': `const dascov = require('dascov/plugin');
const fs = require('node:fs');
const on = { enabled: true };
const save = (code) => { fs.mkdirSync('dist', { recursive: true }); fs.writeFileSync('dist/main.cjs', code); };
(async () => { ${text} })();`,
});
const linesOf = (box) => measured(box)['src/main.js'].lines;

test('builds that share a folder keep the layouts of each other, but not those of an older text', () => {
  const box = bundlerProject({ ...main, 'src/other.js': '\nconsole.log(2);' });
  build(box, 'esbuild');
  build(box, 'rollup', { entry: 'src/other.js', more: `file: 'dist/other.cjs'` });
  expect(measured(box, 'node -r ./dist/other.cjs dist/main.cjs')).toMatchObject({
    'src/main.js': { lines: { 1: 1 } },
    'src/other.js': { lines: { 2: 1 } },
  });
  box.write({ 'src/main.js': 'console.log(3);' });
  build(box, 'esbuild');
  expect(JSON.parse(box.read('dist/dascov-layouts.json')).files).toHaveLength(2);
});

test.each(
  Object.entries({
    "esbuild's write: false": `const { outputFiles } = await require('esbuild').build({
      entryPoints: ['src/main.js'], outdir: 'dist', write: false, plugins: [dascov.esbuild(on)] });
      save(outputFiles[0].text);`,
    "Vite's write: false": `const [{ output }] = await (await import('vite')).build({ plugins: [dascov.vite(on)],
      build: { write: false, lib: { entry: 'src/main.js', formats: ['cjs'], fileName: 'main' } } });
      save(output[0].code);`,
    "webpack's output to memory": `const compiler = require('webpack')({ mode: 'none', entry: './src/main.js', plugins: [dascov.webpack(on)] });
      let code;
      compiler.outputFileSystem = { ...fs, mkdir: (_, done) => done(), writeFile: (_, bytes, done) => { code = bytes; done(); } };
      compiler.run(() => save(code));`,
  }),
)('with %s, the layouts go to the cache', (_, text) => {
  const box = bundlerProject({ ...main, ...script(text) });
  expect(box.node(['test/script.cjs'])).toMatchObject(BUILT);
  expect([box.exists('dist/dascov-layouts.json'), linesOf(box)]).toEqual([false, { 1: 1 }]);
});

test('in watch mode the layouts follow an edit, and keep what was not built again', () => {
  const box = bundlerProject({
    'src/main.js': `import './same.js';`,
    'src/same.js': 'console.log(1);',
    ...script(`let builds = 0;
    const watcher = require('rollup').watch({ input: 'src/main.js', plugins: [dascov.rollup(on)], output: { file: 'dist/main.cjs', format: 'cjs' } });
    // Nothing says when the watcher is ready, so the edit is repeated until it is seen.
    let isSeen = false;
    const edit = () => isSeen || fs.writeFile('src/main.js', "import './same.js';\\nconsole.log(2);", { flag: 'r+' }, edit);
    watcher.on('change', () => { isSeen = true; }).on('event', ({ code }) => {
      if (code === 'END' && builds++ === 0) edit();
      else if (code === 'END') watcher.close();
    });`),
  });
  expect(box.node(['test/script.cjs'])).toMatchObject(BUILT);
  expect(measured(box)).toMatchObject({ 'src/main.js': { lines: { 2: 1 } }, 'src/same.js': { lines: { 1: 1 } } });
});

test("a build from webpack's cache on disk has its layouts", () => {
  const box = bundlerProject(main);
  const cached = { more: `mode: 'none', cache: { type: 'filesystem' }` };
  build(box, 'webpack', cached);
  rmSync(box.path('dist'), { recursive: true });
  expect(build(box, 'webpack', cached)).toMatchObject(BUILT);
  expect(linesOf(box)).toEqual({ 1: 1 });
});

test('a build under a run is enabled by default, and is measured though it lies outside the root', () => {
  const box = bundlerProject({
    ...main,
    ...script(`await require('esbuild').build({ entryPoints: ['src/main.js'], outfile: '../out/main.cjs', plugins: [dascov.esbuild()] });
    require('../../out/main.cjs');`),
  });
  expect(box.measure('node test/script.cjs').files['src/main.js'].lines).toEqual({ 1: 1 });
});

test('layouts of version 1 still open', () => {
  const box = bundlerProject({});
  cpSync(join(repository, 'fixtures/layouts-v1'), box.dir, { recursive: true });
  expect(measured(box, 'node built/sign.cjs')['sign.js']).toMatchObject({
    lines: { 2: 2, 4: 1 },
    functions: { sign: 2 },
    branches: { 2: [[0, 2]] },
  });
});

test('damaged layouts are named, and no gate passes', () => {
  const box = bundlerProject({});
  cpSync(join(repository, 'fixtures/layouts-v1'), box.dir, { recursive: true });
  box.write({ 'built/dascov-layouts.json': box.read('built/dascov-layouts.json').replace('[]}', '[null]}') });
  expectRefusal(box.dascov('run --lines 1 -- node built/sign.cjs'), 'built/dascov-layouts.json is damaged');
});

import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { layoutOfSource } from '../../src/remap/source-layout.ts';
import { project, toolsFolder } from '../support/project.js';

const tool = createRequire(join(toolsFolder, 'index.js'));
const lib = 'exports.f = (x) => {\n  if (x) throw x;\n};\nexports.f(0);';
const counts = { lines: { 1: 1, 2: 1, 4: 1 }, functions: { f: 1 }, branches: { 2: [[0, 1]] } };

/** Compiles src/lib.js to dist/lib.js, and lets `change` alter its map. */
function built(change, files = {}) {
  const box = project({ 'src/lib.js': lib, ...files });
  buildSync({ absWorkingDir: box.dir, entryPoints: ['src/lib.js'], outdir: 'dist', sourcemap: true });
  box.write({ 'dist/lib.js.map': JSON.stringify(change(JSON.parse(box.read('dist/lib.js.map')))) });
  return box;
}

test.each([
  ["webpack's name in a scoped package", (map) => ({ ...map, sources: ['webpack://@org/app/./src/lib.js?1a2b'] })],
  ['a sourceRoot that leads nowhere', (map) => ({ ...map, sourceRoot: '/', sources: ['lib.js'] })],
  ['an index map', (map) => ({ version: 3, sections: [{ offset: { line: 0, column: 0 }, map }] })],
])('an original is found through %s, and not mistaken for its namesake', (_, change) => {
  const { files, stderr } = built(change, { 'lib.js': 'other();' }).measure('node dist/lib.js');
  expect([stderr, Object.keys(files)]).toEqual(['', ['src/lib.js']]);
  expect(files['src/lib.js']).toMatchObject(counts);
});

test.each([
  ['is broken', (map) => ({ ...map, sources: [], mappings: '' })],
  ['names webpack://app/./gone.js, which cannot be found', (map) => ({ ...map, sources: ['webpack://app/./gone.js'] })],
])('the generated file is reported where its map %s', (problem, change) => {
  const { files, stderr } = built(change).measure('node dist/lib.js');
  expect(stderr).toContain(problem);
  expect(Object.keys(files)).toEqual(['dist/lib.js']);
});

test('one source of several that cannot be found is lost', () => {
  const box = built((map) => ({
    ...map,
    sources: [...map.sources, 'webpack://app/./gone.js'],
    mappings: `${map.mappings}ACAA`,
  }));
  const { status, stderr } = box.measure('node dist/lib.js', { flags: ['--lines', '1'] });
  expect(stderr).toMatch(/lost.*gone\.js/);
  expect(status).toBe(2);
});

test('an original that changed after the build has no counts', () => {
  const box = built((map) => map);
  box.write({ 'src/lib.js': `added();\n${lib}` });
  const { files, stderr } = box.measure('node dist/lib.js');
  expect(stderr).toContain('src/lib.js');
  expect(files['src/lib.js'].lines).toEqual({ 1: 0, 2: 0, 3: 0, 5: 0 });
});

test('a bundle of compiled files is followed through their maps', async () => {
  const box = built((map) => map);
  const bundle = await tool('rollup').rollup({ input: box.path('dist/lib.js'), treeshake: false });
  await bundle.write({ file: box.path('out/all.js'), format: 'cjs', sourcemap: true });
  const { files } = box.measure('node out/all.js');
  expect(Object.keys(files)).toEqual(['src/lib.js']);
  expect(files['src/lib.js']).toMatchObject(counts);
});

test("a component's layout is that of its scripts, in their places", () => {
  const component = `<template><p @click="a ? b() : c()" /></template>
<!-- <script>old()</script> -->
<script>first();</script>
<script setup lang="ts" generic="T extends Array<1>">
(second as () => T)();
</script>`;
  const { layout } = layoutOfSource('/a.vue', component, 'auto');
  expect(layout.statements.map(({ span }) => span)).toEqual([
    [3, 8, 3, 16],
    [5, 0, 5, 22],
  ]);
  expect(layout.branches).toEqual([]);
});

test("a component's render code is not counted as its author's", () => {
  const map = { version: 3, sources: ['a.vue'], mappings: 'AAEA;AAFA' };
  const { files } = project({
    'a.vue': '<template>{{ a ? 1 : 2 }}</template>\n<script>\nconsole.log(1);\n</script>',
    'a.js': 'console.log(1);\nexports.render = (a) => (a ? 1 : 2);\n//# sourceMappingURL=a.js.map',
    'a.js.map': JSON.stringify(map),
  }).measure('node a.js');
  expect(files).toEqual({ 'a.vue': { lines: { 3: 1 }, functions: {}, functionLines: {}, branches: {} } });
});

test.each([
  ['development', {}],
  ['production', { optimization: { minimize: false } }],
])("webpack's %s bundle has the counts of its originals", async (mode, options) => {
  const box = project({
    'src/index.js': `import { pick, limit } from './b.mjs';\nif (pick(limit)) pick(0);\nconsole.log(limit ?? 1);`,
    'src/b.mjs': `export const limit = process.argv.length;\nexport const pick = (n = 1) => (n ? n > 1 && limit : 0);`,
    'package.json': '{ "name": "@org/app", "type": "module" }',
  });
  const output = { path: box.path('dist'), filename: 'main.cjs', module: false, chunkFormat: 'commonjs' };
  const config = { mode, context: box.dir, target: 'node', devtool: 'source-map', output, ...options };
  await new Promise((done, fail) => tool('webpack')(config, (error) => (error ? fail(error) : done())));
  const { files, stderr } = box.measure('node dist/main.cjs');
  expect([stderr, files]).toEqual(['', box.measure('node src/index.js').files]);
});

test("tsc's JSX has the counts of its original", () => {
  const source = `/** @jsx h */
const h = (..._) => 0;
const List = ({ items = [] }) => (
  <ul title={items[0] ? 'a' : 'b'}>
    {items.length > 5 && <b />}
    {items.map((item) => (item ? <li>{item}</li> : <hr />))}
  </ul>
);
List({ items: [1, 2] });`;
  const compilerOptions = { jsx: 'react', target: 'es2022', inlineSourceMap: true };
  const { outputText } = tool('typescript').transpileModule(source, { fileName: 'a.tsx', compilerOptions });
  const { files } = project({ 'a.tsx': source, 'a.js': outputText }).measure('node a.js');
  expect(files['a.tsx'].branches).toEqual({ 3: [[0]], 4: [[1, 0]], 5: [[1, 0]], 6: [[2, 0]] });
  expect(files['a.tsx'].lines).toEqual({ 2: 3, 3: 1, 4: 1, 6: 2, 9: 1 });
});

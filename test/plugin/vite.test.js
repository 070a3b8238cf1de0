import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BUILT, bundlerProject, measured, NOTICE } from './bundlers.js';

const config = (compiler, rest) => `import dascov from 'dascov/plugin';
${compiler ? `import ${compiler[0]} from '${compiler[1]}';` : ''}
export default { logLevel: 'error', plugins: [dascov.vite({ enabled: true }), ${compiler?.[2] ?? ''}], ${rest} };`;
const ssr = `build: { ssr: 'src/main.js', minify: true }`;

test('a Vue component is measured after its compiler, and no source map is written', () => {
  const script = (lang, type) => `<script setup${lang}>
const props = defineProps(['n']);
const mode = import.meta.env.MODE;
function size(n${type}) {
  if (n > 5) return 'many';
  return 'few';
}
function unused() {}
</script>
<template><p @click="unused">{{ size(props.n) }} {{ mode }}</p></template>
<style>p { color: red }</style>`;
  const box = bundlerProject({
    'vite.config.mjs': config(['vue', '@vitejs/plugin-vue', 'vue()'], ssr),
    'src/Plain.vue': script('', ''),
    'src/Typed.vue': script(' lang="ts"', ': number'),
    'src/Bare.vue': '<template><p>text</p></template>',
    'src/main.js': `import { createSSRApp } from 'vue';
import { renderToString } from 'vue/server-renderer';
import Bare from './Bare.vue';
import Plain from './Plain.vue';
import Typed from './Typed.vue';
for (const each of [Plain, Typed]) for (const n of [1, 2, 9]) renderToString(createSSRApp(each, { n }));
renderToString(createSSRApp(Bare));`,
  });
  expect(box.exec('vite', ['build'])).toMatchObject(BUILT);
  expect(readdirSync(box.path('dist')).sort()).toEqual(['dascov-layouts.json', 'main.mjs']);
  const counts = { lines: { 2: 3, 3: 3, 5: 3, 6: 2 }, functions: { size: 3, unused: 0 }, branches: { 5: [[1, 2]] } };
  expect(measured(box, 'node dist/main.mjs')).toMatchObject({ 'src/Plain.vue': counts, 'src/Typed.vue': counts });
});

test('a Svelte component and a module with runes are measured after their compiler', () => {
  const box = bundlerProject({
    'vite.config.mjs': config(['{ svelte }', '@sveltejs/vite-plugin-svelte', 'svelte()'], ssr),
    'src/store.svelte.js': `export const store = $state({ n: 0 });
export function add() {
  store.n++;
}`,
    'src/App.svelte': `<script lang="ts">
import { add } from './store.svelte.js';
let { n }: { n: number } = $props();
function size(): string {
  add();
  return n > 5 ? 'many' : 'few';
}
</script>
<p>{size()}</p>`,
    'src/main.js': `import { render } from 'svelte/server';
import App from './App.svelte';
for (const n of [1, 2, 9]) console.log(render(App, { props: { n } }).body);`,
  });
  expect(box.exec('vite', ['build'])).toMatchObject(BUILT);
  expect(measured(box, 'node dist/main.mjs')).toMatchObject({
    'src/App.svelte': { lines: { 5: 3, 6: 3 }, functions: { size: 3 }, branches: { 6: [[1, 2]] } },
    'src/store.svelte.js': { lines: { 1: 1, 3: 3 }, functions: { add: 3 } },
  });
});

test("a development server outside a run leaves its layouts for a later one, a worker's too", () => {
  const box = bundlerProject({
    'vite.config.mjs': config(undefined, 'server: { middlewareMode: true, ws: false, watch: null }'),
    'src/page.ts': 'const n: number = 1;',
    'src/worker.ts': 'const n: number = 2;',
    'test/serve.mjs': `import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'vite';
const server = await createServer();
mkdirSync('dist');
writeFileSync('dist/page.mjs', (await server.transformRequest('/src/page.ts')).code);
const { code } = await server.transformRequest('/src/worker.ts?worker_file&type=module');
writeFileSync('dist/worker.mjs', code.replace(/^import ".*env.mjs"/, 'import "./page.mjs"'));
await server.close();`,
  });
  expect(box.node(['test/serve.mjs'])).toMatchObject({ status: 0, stderr: NOTICE });
  const ran = { lines: { 1: 1 } };
  expect(measured(box, 'node dist/worker.mjs')).toMatchObject({ 'src/page.ts': ran, 'src/worker.ts': ran });
});

test('under a run, a development server with the plugin counts once', () => {
  const box = bundlerProject({
    'vite.config.mjs': config(undefined, 'server: { middlewareMode: true, ws: false, watch: null }'),
    'src/page.ts': 'const n: number = 1;',
    'test/serve.mjs': `const server = await (await import('vite')).createServer();
await server.ssrLoadModule('/src/page.ts');
await server.close();`,
  });
  expect(measured(box, 'node test/serve.mjs')['src/page.ts'].lines).toEqual({ 1: 1 });
});

test('a source map that the build asks for leads to the source as written', () => {
  const box = bundlerProject({
    'vite.config.mjs': config(undefined, `build: { ssr: 'src/main.ts', minify: true, sourcemap: true }`),
    'src/main.ts': `const n: number = Date.now();\nif (n > 0) throw new Error('here');`,
  });
  expect(box.exec('vite', ['build'])).toMatchObject(BUILT);
  expect(box.node(['--enable-source-maps', 'dist/main.mjs']).stderr).toContain('src/main.ts:2:18');
});

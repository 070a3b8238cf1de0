import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, toolsFolder } from '../support/project.js';
import { complaints, directRecords, shop, testFiles } from '../support/runners.js';

const major = Number.parseInt(JSON.parse(readFileSync(join(toolsFolder, 'vitest/package.json'), 'utf8')).version, 10);
const imports = `import { expect, test, vi } from 'vitest';\n`;
const config = (test, more = '', header = '') => ({
  'vitest.config.mjs': `${header}\nexport default { test: ${JSON.stringify(test)}, ${more} };`,
});
const typed = { 'shop.ts': shop(), ...testFiles(`${imports}import { checkout } from './shop';`, 'ts') };
const vitestProject = (files) => project({ 'package.json': '{"type":"module"}', ...files }, { tools: true });

function expectExact(box, command, unloaded = {}) {
  const result = box.measure(command);
  expect([result.status, complaints(result)], result.stderr).toEqual([0, []]);
  expect(result.files).toEqual({ ...directRecords('shop.ts', box.read('shop.ts')), ...unloaded });
}

test.each(['forks', 'threads', 'vmThreads', 'vmForks'])('in %s the counts are those of plain Node.js', (pool) => {
  expectExact(vitestProject(typed), `vitest run --pool=${pool}`);
});

test('without isolation, the files of one worker add up', () => {
  const { files } = vitestProject(typed).measure('vitest run --no-isolate --maxWorkers=1');
  expect(files['shop.ts']).toMatchObject({ functions: { checkout: 3, 'Cart.add': 3, unused: 0 } });
});

test('projects in node and jsdom give one report', () => {
  const projects = ['node', 'jsdom'].map((environment, i) => ({
    test: { name: environment, environment, pool: 'vmThreads', include: [`${'ab'[i]}.test.ts`] },
  }));
  expectExact(vitestProject({ ...typed, ...config({ projects }) }), 'vitest run');
});

test("Vitest's module cache gives exact counts after an edit too, and no counters to an unmeasured run", () => {
  const box = vitestProject({ ...typed, ...config(major < 5 ? { experimental: { fsModuleCache: true } } : {}) });
  expectExact(box, 'vitest run');
  expectExact(box, 'vitest run');
  box.write({ 'shop.ts': `\n${shop()}` });
  expectExact(box, 'vitest run');
  expect(box.exec('vitest', ['run']).status).toBe(0);
});

test.runIf(major < 4)('the older v8 provider gets a warning', () => {
  expect(vitestProject(typed).measure('vitest run --coverage').stderr).toMatch(/before Vitest 4, its v8 provider/);
});

test.each(major < 4 ? ['istanbul'] : ['istanbul', 'v8'])("Vitest's own %s coverage is as it was", (provider) => {
  const box = vitestProject({
    ...typed,
    'idle.ts': 'export const idle = (n: number) => n || 1;',
    ...config({ coverage: { provider, include: ['shop.ts', 'idle.ts'], reporter: ['lcovonly', 'json-summary'] } }),
  });
  const theirs = () => [
    box.read('coverage/lcov.info').replace(/anonymous_\d+/g, ''),
    box.read('coverage/coverage-summary.json'),
  ];
  box.exec('vitest', ['run', '--coverage']);
  const unmeasured = theirs();
  expect(unmeasured[0]).toMatch(/^DA:\d+,0$/m);
  expectExact(box, 'vitest run --coverage', { 'idle.ts': expect.objectContaining({ lines: { 1: 0 } }) });
  expect(theirs()).toEqual(unmeasured);
});

test('a failure is printed as it is unmeasured', () => {
  const box = vitestProject({ ...typed, 'a.test.ts': typed['a.test.ts'].replace('[0, 8]', '[-1]') });
  const unmeasured = box.exec('vitest', ['run', 'a.test']).stderr;
  expect(unmeasured).toContain('shop.ts:5:');
  expect(box.measure('vitest run a.test').stderr).toBe(unmeasured);
});

test('vi.mock works in measured code, a mocked file is not listed, and an inline snapshot goes to its place', () => {
  const box = vitestProject({
    'clock.js': 'export const now = () => Date.now();',
    'text.js': 'export const raw = 1;',
    'helper.js': `${imports}import { now } from './clock.js';
const { time } = vi.hoisted(() => ({ time: globalThis.late ? 9 : 7 }));
vi.mock('./clock.js', () => ({ now: () => time }));
export const check = (wanted) => { if (wanted) expect(wanted && now()).toMatchInlineSnapshot(); };`,
    'a.test.js': `${imports}import { check } from './helper.js';\nimport text from './text.js?raw';
test('a', () => { check(true); expect(text).toBe('export const raw = 1;'); });`,
  });
  const { status, stderr } = box.measure('vitest run --update');
  expect(status, stderr).toBe(0);
  expect(box.read('helper.js')).toContain('expect(wanted && now()).toMatchInlineSnapshot(`7`)');
  const { files } = box.measure('vitest run');
  expect([Object.keys(files), files['helper.js'].functions]).toMatchObject([['helper.js'], { now: 1, check: 1 }]);
});

const script = (props) => `${props}
function greet(): string {
  return name ? 'hi ' + name : 'hi';
}
function part() {
  return 'bye';
}
</script>`;

test.each([
  [
    'Hello.vue',
    `<script setup lang="ts">\n${script(`const { name } = defineProps(['name']);`)}\n<template><p @click="part">{{ greet() }}</p></template>\n<style>p { color: red }</style>`,
    `import plugin from '@vitejs/plugin-vue';`,
    `import { createSSRApp } from 'vue';\nimport { renderToString } from 'vue/server-renderer';
const html = () => renderToString(createSSRApp(Hello, { name: 'x' }));`,
  ],
  [
    'Hello.svelte',
    `<script lang="ts">\n${script('const { name } = $props();')}\n<button onclick={part}>{greet()}</button>`,
    `import { svelte as plugin } from '@sveltejs/vite-plugin-svelte';`,
    `import { render } from 'svelte/server';\nconst html = () => render(Hello, { props: { name: 'x' } }).body;`,
  ],
])('%s is reported on its own lines', (name, component, plugin, renderer) => {
  const result = vitestProject({
    [name]: component,
    ...config({}, 'plugins: [plugin()]', plugin),
    'a.test.js': `${imports}import Hello from './${name}';\n${renderer}\ntest('a', async () => expect(await html()).toContain('hi x'));`,
  }).measure('vitest run');
  expect([result.status, complaints(result)], result.stderr).toEqual([0, []]);
  const { lines, functions, branches } = result.files[name];
  expect([lines, functions, branches]).toEqual([{ 2: 1, 4: 1, 7: 0 }, { greet: 1, part: 0 }, { 4: [[1, 0]] }]);
});

test("a module of Svelte's runes is measured", () => {
  const { files, status } = vitestProject({
    'count.svelte.ts': `export function counter(start: number) {\n  let count = $state(start);\n  return () => (count > 5 ? 0 : ++count);\n}`,
    ...config({}, 'plugins: [svelte()]', `import { svelte } from '@sveltejs/vite-plugin-svelte';`),
    'a.test.js': `${imports}import { counter } from './count.svelte.ts';\ntest('a', () => expect(counter(1)()).toBe(2));`,
  }).measure('vitest run');
  expect([status, files['count.svelte.ts']]).toMatchObject([0, { lines: { 2: 1, 3: 1 }, branches: { 3: [[0, 1]] } }]);
});

test('a killed worker keeps its counts', () => {
  const { status, files } = vitestProject({
    'crash.js': `process.kill(process.pid, 'SIGKILL');\nfor (;;);`,
    'a.test.js': `${imports}test('a', () => import('./crash.js'));`,
  }).measure('vitest run --pool=forks');
  expect([status, files['crash.js'].lines]).toEqual([1, { 1: 1, 2: 0 }]);
});

import { expect, test } from 'vitest';
import { SIDES } from '../support/components.js';
import { project } from '../support/project.js';

const VUE = `<script setup LANG>
const props = defineProps(['n']);
const isSmall = () => props.n < 5;
let clicks = 0;
</script>
<template>
  <p v-if="n > 9">big</p>
  <p v-else-if="n > 0 && isSmall()">{{ n === 1 ? 'one' : 'few' }}</p>
  <p v-else>none</p>
  <i v-if="n ? false : true" :class="n || 'zero'" />
  <button @click="clicks++" @focus="isSmall" @blur="() => clicks--">{{ n }}</button>
  <!-- <p v-if="n">{{ n ? 1 : 2 }}</p> -->
</template>`;

const SVELTE = `<script LANG>
const { n } = $props();
const isSmall = () => n < 5;
let clicks = 0;
</script>
{#if isSmall()}<hr />{/if}
{#if n > 9}big
{:else if n > 0 && n < 5}{n === 1 ? 'one' : 'few'}
{:else}none{/if}
{#if n ? false : true}<i class={n || 'zero'}></i>{/if}
<button onclick={() => clicks++} onfocus={isSmall} onblur={() => clicks--}>{n}</button>
<!-- {#if n}{n ? 1 : 2}{/if} -->
<style>hr { color: red; }</style>`;

const FILES = {
  'package.json': '{"type":"module"}',
  'A.vue': VUE.replace('LANG', ''),
  'Typed.vue': VUE.replace('LANG', 'lang="ts"'),
  'A.svelte': SVELTE.replace('LANG', ''),
  'Typed.svelte': SVELTE.replace('LANG', 'lang="ts"'),
  'Bare.vue': '<template><p v-if="$attrs.n">a</p></template>',
  'Unused.vue': VUE.replace('LANG', ''),
};

const USE = `const all = import.meta.glob(['./*.{vue,svelte}', '!./Unused*'], { eager: true });
for (const [name, module] of Object.entries(all))
  for (const n of [1, 1, 7]) await (name.endsWith('.vue') ? vue : svelte)(module.default, { n });
globalThis.document?.querySelectorAll('button').forEach((button) => button.click());`;

const BRANCHES = {
  7: [[0, 3]],
  8: [
    [2, 1],
    [3, 3],
    [2, 0],
  ],
  10: [
    [0, 3],
    [3, 0],
    [0, 0],
  ],
};
const configOf = (more) => `import vue from '@vitejs/plugin-vue';
import { svelte } from '@sveltejs/vite-plugin-svelte';
export default { plugins: [vue(), svelte()], ${more} };`;

function expectCounted({ status, stderr, files }, clicks) {
  expect([status, stderr.match(/^dascov: warning: (?!--builds).*/gm)], stderr).toEqual([0, null]);
  for (const name of ['A.vue', 'Typed.vue', 'A.svelte', 'Typed.svelte']) {
    const { branches, functions, functionLines } = files[name];
    expect(branches, name).toEqual(name.endsWith('.vue') ? BRANCHES : { 6: [[2, 1]], ...BRANCHES });
    const handlers = Object.keys(functions).filter((each) => functionLines[each] === 11);
    expect(
      handlers.map((each) => functions[each]),
      name,
    ).toEqual([clicks, 0]);
  }
  expect(files['Bare.vue'].branches).toEqual({ 1: [[3, 0]] });
}

test.each([
  ['server', 0],
  ['client', 3],
])('markup that is compiled for the %s has the same branches, and its handlers', (side, clicks) => {
  const { config, make } = SIDES[side];
  const suite = `${make.replace("document.createElement('div')", "document.body.appendChild(document.createElement('div'))")}\ntest('all', async () => { ${USE} });`;
  const box = project({ ...FILES, 'a.test.js': suite, 'vitest.config.mjs': configOf(config) }, { tools: true });
  const result = box.measure('vitest run --globals', {
    flags: ['--measure', 'templates', '--measure', 'conditions', '--all'],
  });
  expectCounted(result, clicks);
  expect(result.files['Unused.vue'].branches[8]).toEqual([
    [0, 0],
    [0, 0],
    [0, 0],
  ]);
  expect(box.read('out.lcov').match(/^MCDC:8,2,f,1,1,(?:isSmall\(\)|n < 5)$/gm)).toHaveLength(4);
  expect(box.measure('vitest run --globals').files['A.vue'].branches).toEqual({});
});

test('so has a production build', () => {
  const files = {
    ...FILES,
    'test/main.js': `${SIDES.server.make}\n${USE.replaceAll('./', '../')}`,
    'vite.config.mjs': configOf("build: { ssr: 'test/main.js', target: 'es2022' }"),
  };
  const box = project(
    { ...files, 'test/run.js': "await (await import('vite')).build();\nawait import('../dist/main.js');" },
    { tools: true },
  );
  expectCounted(
    box.measure('node test/run.js', { flags: ['--builds', '--measure', 'templates'], env: { NODE_ENV: 'production' } }),
    0,
  );
});

test('markup that cannot be read is named', () => {
  const box = project(
    { 'Pug.vue': '<script setup>\nconst a = 1;\n</script>\n<template lang="pug">p(v-if="a")</template>' },
    { tools: true },
  );
  expect(box.measure('node -e 1', { flags: ['--all', '--measure', 'templates'] }).stderr).toContain(
    'Pug.vue: its markup is not counted',
  );
});

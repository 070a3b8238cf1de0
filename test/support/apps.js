// Small shops on each framework. In each, a button calls `add`, which calls `total`. Nothing calls what is named never….
const REACT = 'react@19 react-dom@19';
const json = (value) => JSON.stringify(value);

const PRICE = `export function total(count: number): string {
  if (count > 1) {
    return count + ' items';
  }
  return count + ' item';
}
export function neverPriced(): number {
  return 0;
}
`;
const PLAIN_PRICE = PRICE.replace(/: (?:number|string)/g, '');

const basket = (from, before = '') => `${before}import { useEffect, useState } from 'react';
import { total } from '${from}';
export default function Basket({ first = 'empty' }) {
  const [text, setText] = useState('loading');
  const [count, setCount] = useState(0);
  useEffect(() => setText(first), [first]);
  function add() {
    setCount(count + 1);
    setText(total(count + 1));
  }
  function neverClicked() {
    setText('gone');
  }
  return <p><button onClick={add}>{text}</button><a onClick={neverClicked}>clear</a></p>;
}
`;

const route = (name, before = '') =>
  `${before}export function GET() {\n  return new Response(${name}());\n}\nfunction ${name}() {\n  return '${name}';\n}\n`;

export function nextApp(version) {
  const guard = version < 16 ? 'middleware' : 'proxy';
  return {
    packages: `next@${version} ${REACT} typescript@5 @types/react@19 @types/node@22 babel-plugin-react-compiler@1`,
    files: {
      'lib/price.ts': PRICE,
      'app/layout.tsx': `export default function Layout({ children }: { children: React.ReactNode }) {
  return <html><body>{children}</body></html>;\n}\n`,
      'app/basket.tsx': basket('../lib/price', `'use client';\n`),
      'app/page.tsx': `import Basket from './basket';
export const dynamic = 'force-dynamic';
export default function Home() {
  async function order() {
    'use server';
    (await import('next/navigation')).redirect('/old');
  }
  return <main><Basket /><form action={order}><input type="submit" /></form></main>;
}\n`,
      'app/api/[id]/route.ts': route('inNode'),
      'app/edge/route.ts': route('onEdge', `export const runtime = 'edge';\n`),
      'pages/old.tsx': `import { existsSync } from 'node:fs';
export function getServerSideProps() {
  return { props: { found: existsSync('.') } };
}
export default function Old({ found }: { found: boolean }) {
  return <h1>{found ? 'ordered' : 'lost'}</h1>;
}\n`,
      [`${guard}.ts`]: `export const config = { matcher: '/guarded' };
export function ${guard}() {\n  return new Response(refuse());\n}\nfunction refuse() {\n  return 'refuse';\n}\n`,
    },
    steps: `await page.click('[type=submit]');
  await expect(page.locator('h1')).toHaveText('ordered');
  for (const [path, text] of [['/api/1', 'inNode'], ['/edge', 'onEdge'], ['/guarded', 'refuse']])
    expect(await (await page.request.get(path)).text()).toBe(text);`,
    calls: { order: 1, inNode: 1, onEdge: 1, refuse: 1 },
  };
}

export const svelteKit = {
  packages: '@sveltejs/kit@3 @sveltejs/adapter-node@6 @sveltejs/vite-plugin-svelte svelte@5 vite@8',
  files: {
    'package.json': json({ type: 'module', devDependencies: { '@sveltejs/kit': '3' } }),
    'vite.config.js': `import adapter from '@sveltejs/adapter-node';\nimport { sveltekit } from '@sveltejs/kit/vite';
export default { plugins: [sveltekit({ adapter: adapter() })] };`,
    'src/app.html': '<html><head>%sveltekit.head%</head><body><div>%sveltekit.body%</div></body></html>',
    'src/price.js': PLAIN_PRICE,
    'src/routes/+page.server.js': 'export function load() {\n  return {};\n}\n',
    'src/routes/+page.svelte': `<script>
  import { onMount } from 'svelte';
  import { total } from '../price.js';
  let count = 0, text = $state('loading');
  onMount(() => { text = 'empty'; });
  function add() {
    text = total(++count);
  }
</script>
<button onclick={add}>{text}</button>\n`,
  },
  calls: { load: 1 },
};

export const reactRouter = {
  packages: `react-router@8 @react-router/dev@8 @react-router/node@8 @react-router/serve@8 isbot@5 vite@8 ${REACT}`,
  files: {
    'package.json': json({
      type: 'module',
      dependencies: { '@react-router/node': '8', isbot: '5' },
      devDependencies: { '@react-router/dev': '8' },
    }),
    'vite.config.js': `import { reactRouter } from '@react-router/dev/vite';\nexport default { plugins: [reactRouter()] };`,
    'app/routes.ts': 'export default [];',
    'app/price.ts': PRICE,
    'app/basket.tsx': basket('./price'),
    'app/root.tsx': `import { Scripts } from 'react-router';
import Basket from './basket';
export function loader() {
  return null;
}
export default function Root() {
  return <html><head><link rel="icon" href="data:," /></head><body><Basket /><Scripts /></body></html>;
}\n`,
  },
  calls: { loader: 1 },
};

export const nuxt = {
  packages: 'nuxt@4 vue@3',
  files: {
    'package.json': json({ type: 'module' }),
    'nuxt.config.ts': `export default defineNuxtConfig({ telemetry: false, devtools: { enabled: false } });`,
    'app/price.ts': PRICE,
    'server/api/stock.ts': `function stock(count: number) {\n  return count ? 'some' : 'none';\n}\nexport default defineEventHandler(() => stock(0));\n`,
    'app/app.vue': `<script setup lang="ts">
import { total } from './price';
const text = ref('loading');
let count = 0;
onMounted(() => { text.value = 'empty'; });
function add() {
  text.value = total(++count);
}
</script>
<template><button @click="add">{{ text }}</button></template>\n`,
  },
  steps: `expect(await (await page.request.get('/api/stock')).text()).toBe('none');`,
  calls: { stock: 1 },
};

export const angular = {
  packages: `${['core', 'common', 'compiler', 'compiler-cli', 'platform-browser', 'build', 'cli'].map((name) => `@angular/${name}@22`).join(' ')} rxjs@7 tslib@2 typescript@6.0`,
  files: {
    'angular.json': json({
      version: 1,
      cli: { analytics: false },
      projects: {
        shop: {
          projectType: 'application',
          root: '',
          architect: {
            build: {
              builder: '@angular/build:application',
              options: {
                browser: 'src/main.ts',
                index: 'src/index.html',
                tsConfig: 'tsconfig.json',
                optimization: false,
                sourceMap: true,
              },
            },
            serve: { builder: '@angular/build:dev-server', options: { buildTarget: 'shop:build' } },
          },
        },
      },
    }),
    'tsconfig.json': json({
      compilerOptions: { target: 'es2022', module: 'preserve', experimentalDecorators: true },
      files: ['src/main.ts'],
    }),
    'src/index.html': '<html><body><app-shop></app-shop></body></html>',
    'src/price.ts': PRICE,
    'src/main.ts': `import { Component, signal } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { total } from './price';
@Component({ selector: 'app-shop', template: '<button (click)="add()">{{ text() }}</button>' })
export class Shop {
  text = signal('empty');
  count = 0;
  add() {
    this.text.set(total(++this.count));
  }
}
bootstrapApplication(Shop);\n`,
  },
  handler: 'Shop.add',
};

export function bundledApp(packages, config) {
  return {
    packages,
    files: {
      [config]: `module.exports = { mode: 'development', entry: './src/main.js', devServer: { host: '127.0.0.1', port: process.env.PORT } };`,
      'public/index.html': '<button>loading</button><script src="main.js"></script>',
      'src/price.js': PLAIN_PRICE,
      'src/main.js': `import { total } from './price.js';
const button = document.querySelector('button');
let count = 0;
button.textContent = 'empty';
button.onclick = function add() {
  button.textContent = total(++count);
};\n`,
    },
  };
}

export const PLAYWRIGHT = '@playwright/test@1';

/** The app's files, with a test that presses the button twice. $SERVE starts its server on $PORT. */
export function withTest({ files, steps = '' }) {
  return {
    ...files,
    'playwright.config.mjs': `export default {
  testDir: 'tests', timeout: 180_000, expect: { timeout: 90_000 }, reporter: 'line',
  use: { baseURL: 'http://127.0.0.1:' + process.env.PORT, launchOptions: JSON.parse(process.env.LAUNCH) },
  webServer: { command: process.env.SERVE, port: Number(process.env.PORT), timeout: 400_000, stdout: 'pipe' },
};`,
    'tests/shop.spec.mjs': `import { expect, test } from '@playwright/test';
test('buys', async ({ page }) => {
  const button = page.locator('button').first();
  await page.goto('/');
  await expect(button).toHaveText('empty');
  await button.click();
  await expect(button).toHaveText('1 item');
  await button.click();
  await expect(button).toHaveText('2 items');
  ${steps}
});`,
  };
}

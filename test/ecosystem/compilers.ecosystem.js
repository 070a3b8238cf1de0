import { expect, test } from 'vitest';
import { passing, projectWith } from '../support/ecosystem.js';

const VITE = 'vite@7 vitest@4 jsdom@26';
const REACT = `${VITE} @vitejs/plugin-react@5 babel-plugin-react-compiler@1 react@19 react-dom@19 @stylexjs/babel-plugin@0.19 @stylexjs/stylex@0.19`;
const config = (imports, plugins, more = '') =>
  `${imports}\nexport default { plugins: [${plugins}], test: { globals: true, environment: 'jsdom' }, ${more} };`;
const withBabel = (plugin) =>
  config(`import react from '@vitejs/plugin-react';`, `react({ babel: { plugins: [${plugin}] } })`);

test('React Compiler compiles a component with a default prop', () => {
  const box = projectWith(REACT, {
    'vitest.config.mjs': withBabel(`'babel-plugin-react-compiler'`),
    'src/tag.jsx': `export function Tag({ text = 'new', hot }) {\n  if (hot) {\n    return <b>{text}</b>;\n  }\n  return <i>{text}</i>;\n}\n`,
    'a.test.jsx': `import { renderToString } from 'react-dom/server';\nimport { Tag } from './src/tag.jsx';
test('a', () => { expect(String(Tag)).toContain('$[0]'); expect(renderToString(<Tag />)).toBe('<i>new</i>'); });`,
  });
  const result = box.measure('vitest run');
  expect(result.status, result.stdout + result.stderr).toBe(0);
  expect(result.files['src/tag.jsx']).toMatchObject({
    lines: { 2: 1, 3: 0, 5: 1 },
    functions: { Tag: 1 },
    branches: { 1: [[1]], 2: [[0, 1]] },
  });
});

test('StyleX compiles', () => {
  const box = projectWith(REACT, {
    'vitest.config.mjs': withBabel(`['@stylexjs/babel-plugin', { runtimeInjection: false }]`),
    'src/look.js': `import * as stylex from '@stylexjs/stylex';\nconst WIDE = true;
const styles = stylex.create({ box: { width: WIDE ? 2 : 1 } });\nexport function look() {\n  return stylex.props(styles.box).className;\n}\n`,
    'a.test.js': `import { look } from './src/look.js';\ntest('a', () => expect(look()).toMatch(/^x/));`,
  });
  const result = box.measure('vitest run');
  expect([result.status, result.files['src/look.js'].functions], result.stdout).toEqual([0, { look: 1 }]);
});

test.each([
  ['@emotion', `import styled from '@emotion/styled';\nexport const Box = styled.p\`top: \${(p) => p.top || 0};\`;`],
  ['styled-jsx/babel', `export const Box = ({ top }) => <p><style jsx>{\`p { top: \${top || 0}; }\`}</style></p>;`],
])('%s keeps its class names', (plugin, source) => {
  const box = projectWith(
    'jest@30 @babel/preset-env@7 @babel/preset-react@7 react@19 react-dom@19 @emotion/babel-plugin@11 @emotion/react@11 @emotion/styled@11 styled-jsx@5',
    {
      'babel.config.json': JSON.stringify({
        presets: [
          ['@babel/env', { targets: { node: 'current' } }],
          ['@babel/react', { runtime: 'automatic' }],
        ],
        plugins: [plugin],
      }),
      'src/box.js': source,
      'a.test.js': `import { renderToString } from 'react-dom/server';\nimport { Box } from './src/box';
test('a', () => expect(/class="(.*?)"/.exec(renderToString(<Box />))[1]).toMatchSnapshot());`,
    },
  );
  expect(box.exec('jest', ['--ci=false']).status).toBe(0);
  const result = box.measure('jest --ci');
  expect([result.status, Object.values(result.files['src/box.js'].functions)], result.stderr).toEqual([0, [1]]);
});

test('Angular under Jest keeps its signal inputs', () => {
  const angular = ['common', 'compiler', 'compiler-cli', 'core', 'platform-browser', 'platform-browser-dynamic']
    .map((name) => `@angular/${name}@21`)
    .join(' ');
  const box = projectWith(
    `jest-preset-angular@16 jest@30 jest-environment-jsdom@30 jsdom@26 typescript@5.9 rxjs@7 tslib@2 ${angular}`,
    {
      'jest.config.json': '{"preset":"jest-preset-angular"}',
      'tsconfig.spec.json': JSON.stringify({
        compilerOptions: { target: 'es2022', module: 'commonjs', isolatedModules: true, experimentalDecorators: true },
      }),
      'src/tag.ts': `import { Component, input } from '@angular/core';\n@Component({ template: '{{ text() }}' })\nexport class Tag {\n  text = input('old');\n}\n`,
      'a.spec.ts': `import { TestBed } from '@angular/core/testing';
import { setupZonelessTestEnv } from 'jest-preset-angular/setup-env/zoneless';
import { Tag } from './src/tag';
setupZonelessTestEnv();
test('a', () => {
  const tag = TestBed.createComponent(Tag);
  tag.componentRef.setInput('text', 'new');
  expect(tag.componentInstance.text()).toBe('new');
});`,
    },
  );
  expect(passing(box, 'jest')['src/tag.ts'].lines).toEqual({ 4: 1 });
});

test("a component's functions count beside vite-plugin-istanbul", () => {
  const box = projectWith(`${VITE} vue@3 @vitejs/plugin-vue@6 vite-plugin-istanbul@9`, {
    'vitest.config.mjs': config(
      `import vue from '@vitejs/plugin-vue';\nimport istanbul from 'vite-plugin-istanbul';`,
      'vue(), istanbul()',
    ),
    'src/Sum.vue': `<script setup>\nfunction sum(a, b) {\n  return a + b;\n}\nconst idle = () => 0;\nconst half = (n) => n / 2;\n</script>\n<template>{{ half(sum(1, 2)) }}</template>\n`,
    'src/plain.js': 'export function plain(n) {\n  return n ? 1 : 2;\n}\n',
    'a.test.js': `import { createApp } from 'vue';\nimport Sum from './src/Sum.vue';\nimport { plain } from './src/plain.js';
test('a', () => { createApp(Sum).mount(document.body); plain(1); });`,
  });
  const files = passing(box, 'vitest run');
  expect(files['src/Sum.vue'].functions).toEqual({ sum: 1, idle: 0, half: 1 });
  expect(files['src/plain.js']).toMatchObject({ functions: { plain: 1 }, branches: { 2: [[1, 0]] } });
});

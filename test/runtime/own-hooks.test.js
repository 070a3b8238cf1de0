import { expect, test } from 'vitest';
import { project } from '../support/project.js';

const esm = { 'package.json': '{"type":"module"}' };

test.each([
  ['module.register', 'node registers.js'],
  ['--loader', 'node --loader ./hooks.js main.js'],
])('hooks given to %s count, with what they import', (_, command) => {
  const { files } = project({
    ...esm,
    'registers.js': `import { register } from 'node:module';\nregister('./hooks.js', import.meta.url);\nawait import('./main.js');`,
    'hooks.js': `import { once } from './helper.js';\nonce();`,
    'helper.js': 'export function once() {\n  return 1;\n}',
    'main.js': 'globalThis.ran = true;',
  }).measure(command);
  expect(['hooks.js', 'helper.js', 'main.js'].map((name) => files[name]?.lines)).toEqual([
    { 2: 1 },
    { 2: 1 },
    { 1: 1 },
  ]);
});

test.each([
  [
    'mock.module',
    '--experimental-test-module-mocks',
    `import { mock } from 'node:test';\nmock.module('./dep.js', { namedExports: { real: () => 2 } });\nconst { use } = await import('./use.js');`,
  ],
  [
    'esmock',
    '--no-warnings',
    `import esmock from 'esmock';\nconst { use } = await esmock.strict('./use.js', { './dep.js': { real: () => 2 } });`,
  ],
  [
    'esmock with globals',
    '--no-warnings',
    `import esmock from 'esmock';\nconst { use } = await esmock.strict('./use.js', { './dep.js': { real: () => 2 }, import: { fetch() {} } });`,
  ],
  [
    'testdouble',
    '--no-warnings',
    `import * as td from 'testdouble';\nawait td.replaceEsm('./dep.js', { real: () => 2 });\nconst { use } = await import('./use.js');`,
  ],
])('under %s the real module counts, and the stand-in does not', (_, flag, setUp) => {
  const { stdout, files } = project(
    {
      ...esm,
      'dep.js': 'export function real() {\n  return 1;\n}',
      'use.js': `import { real } from './dep.js';\nexport function use() {\n  return real();\n}`,
      'a.test.js': `${setUp}\nconsole.log(use());`,
    },
    { tools: true },
  ).measure(`node ${flag} a.test.js`);
  expect([stdout, files['use.js']?.lines, files['dep.js']?.functions.real ?? 0]).toEqual(['2\n', { 3: 1 }, 0]);
});

test("mocha's fallback from require to import reaches tsx, which loads each module once", () => {
  const { stdout, status, files } = project(
    {
      ...esm,
      'lib.ts': `export const make = () => 1 as number;\nconsole.log('loaded');`,
      'test/a.ts': `import { make } from '../lib.js';\nit('runs', async () => (await import('../lib.js')).make(make()));`,
    },
    { tools: true },
  ).measure('mocha --require tsx/esm test/a.ts');
  expect([status, stdout.match(/loaded/g), files['lib.ts'].functions]).toEqual([0, ['loaded'], { make: 2 }]);
});

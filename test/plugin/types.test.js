import { expect, test } from 'vitest';
import { bundlerProject } from './bundlers.js';

const uses = `import type { Configuration as Rspack } from '@rspack/core';
import type { BuildOptions } from 'esbuild';
import type { RollupOptions } from 'rollup';
import type { UserConfig } from 'vite';
import type { Configuration } from 'webpack';
import dascov from 'dascov/plugin';
export const vite: UserConfig = { plugins: [dascov.vite({ include: ['src/**', /x/] })] };
export const rollup: RollupOptions = { plugins: [dascov.rollup()] };
export const webpack: Configuration = { plugins: [dascov.webpack()] };
export const rspack: Rspack = { plugins: [dascov.rspack()] };
export const esbuild: BuildOptions = { plugins: [dascov.esbuild()] };
// @ts-expect-error
export const mixed: BuildOptions = { plugins: [dascov.webpack()] };`;
const STRICT = ['--strict', '--noEmit', '--module', 'nodenext'];

test("the types fit each bundler's plugins", () => {
  const box = bundlerProject({ 'uses.mts': uses });
  expect(box.exec('tsc', [...STRICT, '--skipLibCheck', 'uses.mts'])).toMatchObject({ status: 0, stdout: '' });
});

test('the types need no bundler, and serve CommonJS too', () => {
  const box = bundlerProject({
    'uses.cts': `import dascov = require('dascov/plugin');\n// @ts-expect-error\ndascov.webpack({ enabled: 1 });\ndascov.webpack();`,
  });
  const { status, stdout } = box.exec('tsc', [
    ...STRICT,
    '--lib',
    'es5',
    '--typeRoots',
    'none',
    '--listFiles',
    'uses.cts',
  ]);
  const read = stdout.split('\n').filter((line) => line && !line.includes('/typescript/lib/'));
  expect([status, read.map((path) => path.split('/').at(-1))]).toEqual([
    0,
    ['options.d.ts', 'plugin.d.ts', 'plugin.d.cts', 'uses.cts'],
  ]);
});

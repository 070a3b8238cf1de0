/** What the Vite plugin needs beside it to make an instrumented build: source maps, and a place for the layouts. */

import type { Build } from '../../plugin/build.ts';
import { outputHooks, transformHooks } from '../rollup/plugin.ts';
import { BUILD_PLUGIN, RUN_PLUGIN, vitePlugin } from './plugin.ts';
import type { Plugin } from './shapes.ts';

interface Config {
  plugins: { name: string }[];
  build?: { sourcemap?: boolean | string };
  /** In the build of a worker, that of its page. */
  mainConfig?: Config;
}

export function forVite(build: Build): { name: string }[] {
  const { istanbul } = build.options;
  let isIdle = false;
  let hidesMaps = false;
  const hooks = transformHooks(build.modules, {
    alwaysFirst: istanbul,
    isIdle: () => isIdle,
    skipsMaps: () => hidesMaps,
  });
  const withoutMaps = {
    name: 'dascov-maps',
    enforce: 'post' as const,
    outputOptions: (output: object) => (hidesMaps ? { ...output, sourcemap: false } : null),
  };
  const instrumenting = (): Plugin[] => [...vitePlugin(BUILD_PLUGIN, hooks), withoutMaps];
  const layouts = {
    name: 'dascov-layouts',
    enforce: 'post',
    config(config: Config, { command }: { command: string }) {
      // Compilers make maps only for a build that asks for them. If the user's does not, none is written.
      hidesMaps = command === 'build' && !config.build?.sourcemap;
      return { worker: { plugins: instrumenting }, ...(hidesMaps && { build: { sourcemap: 'hidden' } }) };
    },
    configResolved({ plugins, mainConfig }: Config) {
      const isMeasuredByRun = plugins.some(({ name }) => name === RUN_PLUGIN) && !istanbul;
      isIdle = isMeasuredByRun || !!mainConfig?.plugins.some(({ name }) => name === BUILD_PLUGIN);
    },
    configureServer() {
      if (!isIdle) build.store.serve();
    },
    ...outputHooks(build, () => isIdle),
  };
  return [...instrumenting(), layouts];
}

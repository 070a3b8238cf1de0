/** Reaches Vitest through `configureVitest`, the hook that it offers Vite's plugins from version 3.1. */

import { isInstrumented } from '../../instrument/counters.ts';
import type { Loader } from '../../runtime/loader.ts';
import { withOriginalBuiltIns } from '../../runtime/original-built-ins.ts';
import { findSourceMap } from '../../runtime/source-map.ts';
import type { BundledModules } from '../../transform/bundled-modules.ts';
import type { Plugin } from '../vite/shapes.ts';
import { adjustV8Provider, withCountersIgnored } from './own-coverage.ts';
import { addSetupFile } from './per-test.ts';
import { type VitestRuns, watchRuns } from './runs.ts';
import { writtenSettings } from './settings.ts';
import type { CacheKey, CoverageOptions, VitestContext } from './shapes.ts';

const POOLS_IN_NODE = /^(?:forks|threads|vmForks|vmThreads|typescript|browser)$/;

export interface VitestPlugin {
  plugin: Plugin;
  /** Whether the server is Vitest's. */
  isAtWork(): boolean;
  /** The pool that will run a module, if that is not one of Node.js. */
  foreignPool(id: string): string | undefined;
}

/** `goesFirst` says whether counters go in before the other plugins. `others` are those that Vitest gave Vite. */
export function vitestPlugin(
  loader: Loader,
  modules: BundledModules,
  goesFirst: () => boolean,
  others: readonly Plugin[],
): VitestPlugin {
  let context: VitestContext | undefined;
  let runs: VitestRuns | undefined;
  let written: Partial<CoverageOptions> | undefined;
  let hasIstanbulPlugin = false;
  const hasOwnCoverage = (): boolean => hasIstanbulPlugin || !!context?.vitest.config.coverage?.enabled;

  const foreignPool = (id: string): string | undefined => {
    const pool = context?.project.config.pool;
    // Vitest's own coverage compiles the files that never loaded.
    const isForeign = pool && !POOLS_IN_NODE.test(pool) && !id.includes('vitest-uncovered-coverage');
    return isForeign ? `Vitest's pool ${pool}` : undefined;
  };

  /** A module from Vitest's cache passes no plugin, so its layout is stored here. */
  const cacheKey: CacheKey = ({ id, sourceCode }) => {
    const file = modules.fileOf(id);
    if (!file) return undefined;
    if (hasOwnCoverage() || findSourceMap(file, sourceCode)) return false;
    return modules.first(id, sourceCode, goesFirst(), foreignPool(id))?.counters ?? false;
  };

  const plugin: Plugin = {
    name: 'dascov:vitest',
    // The hints must be in place just before Vitest's own coverage reads the code.
    enforce: (others.find(({ name }) => name === 'vitest:coverage-transform') ?? { enforce: 'post' as const }).enforce,
    config: {
      order: 'pre',
      handler({ test }) {
        written = { ...test?.coverage };
      },
    },
    configResolved(config) {
      if (written) writtenSettings.set(config, written);
      hasIstanbulPlugin = config.plugins.some(({ name }) => name === 'vite:istanbul');
    },
    configureVitest(given) {
      context = given;
      runs = watchRuns(loader, given.vitest);
      if (loader.tests) addSetupFile(loader.settings.folder, given.project.config);
      (given.defineCacheKeyGenerator ?? given.experimental_defineCacheKeyGenerator)?.(cacheKey);
    },
    transform(code, id) {
      // Vitest's own coverage would decide on the file now.
      if (isInstrumented(code)) runs?.counts(id.split('?')[0]);
      if (!hasOwnCoverage() || !isInstrumented(code) || !modules.fileOf(id)) return undefined;
      if (context?.vitest.coverageProvider) adjustV8Provider(context.vitest.coverageProvider);
      return withOriginalBuiltIns(() => withCountersIgnored(code, id));
    },
  };
  return { plugin, foreignPool, isAtWork: () => !!context };
}

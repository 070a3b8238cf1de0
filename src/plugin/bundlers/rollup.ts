/** Rollup's hooks, which are Vite's too. */

import { dirname } from 'node:path';
import { type BundlerPlugin, supplyMissingMaps, takeCounters } from '../../instrument/bundlers/plugins.ts';
import type { Build, Counting } from '../build.ts';

interface Context {
  getCombinedSourcemap(): unknown;
  environment?: { plugins: BundlerPlugin[] };
}

interface Output {
  dir?: string;
  file?: string;
}

interface Needs {
  /** Whether to leave all modules alone. */
  isIdle(): boolean;
  /** Whether anything has a use for the map from the code with counters. */
  wantsMaps(): boolean;
}

const ALWAYS: Needs = { isIdle: () => false, wantsMaps: () => true };

/** The hooks that give a module its counters: one before all others, and one for after the compilers. */
export function transforms(build: Build, { isIdle, wantsMaps }: Needs) {
  const result = (counting: Counting | undefined): object | undefined =>
    counting && { code: counting.code, map: wantsMaps() ? counting.map() : null };
  let plugins: readonly BundlerPlugin[] = [];
  return {
    buildStart(this: Context, options: { plugins?: BundlerPlugin[] }) {
      plugins = this.environment?.plugins ?? options.plugins ?? [];
      if (!isIdle() && !build.options.istanbul)
        supplyMissingMaps(plugins, { fileOf: build.fileOf, lose: build.store.lose });
    },
    first: {
      order: 'pre',
      handler: (code: string, id: string) =>
        isIdle() ? undefined : result(build.first(id, code, takeCounters(plugins))),
    },
    last(this: Context, code: string, id: string) {
      return isIdle() ? undefined : result(build.last(id, code, () => this.getCombinedSourcemap()));
    },
  };
}

export function outputHooks(build: Build, isIdle: Needs['isIdle']): object {
  return {
    // A module from the cache of another build would have no layout.
    shouldTransformCachedModule: ({ id }: { id: string }) => (!build.knows(id) && !!build.fileOf(id)) || null,
    generateBundle(_: Output, __: unknown, isWritten: boolean) {
      if (!isWritten && !isIdle()) build.store.save(undefined);
    },
    writeBundle({ dir, file }: Output) {
      if (!isIdle()) build.store.save(dir ?? (file && dirname(file)));
    },
  };
}

export function forRollup(build: Build): { name: string }[] {
  const { buildStart, first, last } = transforms(build, ALWAYS);
  const plugins = [
    { name: 'dascov', buildStart, transform: first, ...outputHooks(build, ALWAYS.isIdle) },
    { name: 'dascov-output', transform: { order: 'post', handler: last } },
  ];
  return plugins;
}

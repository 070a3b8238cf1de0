/** Rollup's hooks, which are Vite's too. */

import { dirname } from 'node:path';
import type { Build } from '../../plugin/build.ts';
import type { BundledModules, ModuleWithCounters } from '../../transform/bundled-modules.ts';
import type { BundlerPlugin } from '../../transform/plugin-maps.ts';
import { arePlain, supplyMissingMaps } from '../../transform/plugin-maps.ts';

export interface TransformContext {
  getCombinedSourcemap(): unknown;
  environment?: { name: string; plugins: BundlerPlugin[]; config: { consumer?: string } };
}

interface Output {
  dir?: string;
  file?: string;
}

export interface HookOptions {
  /** Whether counters go into the source whatever the other plugins are. Only those can be offered as istanbul's. */
  alwaysFirst?: boolean;
  /** Whether to leave all modules alone. */
  isIdle?(): boolean;
  /** Whether nothing has a use for the map from the instrumented code. */
  skipsMaps?(): boolean;
  /** The runtime that a module is for, if that may be neither Node.js nor a browser. */
  runtimeOf?(context: Partial<TransformContext>, id: string): string | undefined;
}

type Transform = (this: TransformContext, code: string, id: string) => object | undefined;

export interface TransformHooks {
  /** Takes note of the other plugins. Until it has, no counters go before them. */
  watch(plugins: readonly BundlerPlugin[]): void;
  goesFirst(): boolean;
  buildStart(this: TransformContext, options: { plugins?: BundlerPlugin[] }): void;
  /** Stands before all other plugins. */
  first: { order: 'pre'; handler: Transform };
  /** Stands after the compilers. */
  last: Transform;
}

export function transformHooks(modules: BundledModules, options: HookOptions): TransformHooks {
  const { alwaysFirst, isIdle, skipsMaps, runtimeOf } = options;
  let arePluginsPlain: boolean | undefined;
  const result = (made: ModuleWithCounters | undefined): object | undefined =>
    made && { code: made.code, map: skipsMaps?.() ? null : made.map() };
  const goesFirst = (): boolean => !!(alwaysFirst || arePluginsPlain);
  const watch: TransformHooks['watch'] = (plugins) => {
    arePluginsPlain = arePluginsPlain !== false && arePlain(plugins);
    if (!isIdle?.() && !alwaysFirst) supplyMissingMaps(plugins, modules);
  };
  return {
    watch,
    goesFirst,
    buildStart(input) {
      watch(this.environment?.plugins ?? input.plugins ?? []);
    },
    first: {
      order: 'pre',
      handler(code, id) {
        return isIdle?.() ? undefined : result(modules.first(id, code, goesFirst(), runtimeOf?.(this, id)));
      },
    },
    last(code, id) {
      if (isIdle?.()) return undefined;
      return result(modules.last(id, code, () => this.getCombinedSourcemap(), runtimeOf?.(this, id)));
    },
  };
}

function folderOf({ dir, file }: Output): string | undefined {
  return dir ?? (file && dirname(file));
}

export function outputHooks({ modules, store }: Build, isIdle = (): boolean => false): object {
  return {
    // A module from the cache of another build would have no layout.
    shouldTransformCachedModule: ({ id }: { id: string }) => (!modules.hasSeen(id) && !!modules.fileOf(id)) || null,
    generateBundle(output: Output, _: unknown, isWritten: boolean) {
      if (isIdle()) return;
      const folder = isWritten && folderOf(output);
      if (folder) store.willWrite(folder);
      else store.save(undefined);
    },
    writeBundle(output: Output) {
      if (!isIdle()) store.save(folderOf(output));
    },
  };
}

export function forRollup(build: Build): { name: string }[] {
  const { buildStart, first, last } = transformHooks(build.modules, { alwaysFirst: build.options.istanbul });
  const plugins = [
    { name: 'dascov', buildStart, transform: first, ...outputHooks(build) },
    { name: 'dascov-output', transform: { order: 'post', handler: last } },
  ];
  return plugins;
}

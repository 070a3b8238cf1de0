/** `dascov/plugin`: builds code with counters, for Vite, Rollup, webpack, Rspack and esbuild. */
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { createUnplugin, type UnpluginOptions } from 'unplugin';
import { isInstrumented } from '../instrument/counters.ts';
import { fileOfModule, takesCountersFirst } from '../instrument/modules.ts';
import { LAYOUTS_FILE, type SavedLayout } from '../instrument/saved-layouts.ts';
import { buildFile, layoutsCache, saveLayouts } from './building.ts';

export interface Options {
  /** Whether to add counters. Default: whether the build runs under `dascov run`. */
  enabled?: boolean;
  /** Also offer the counts as `window.__coverage__`, for Cypress and other collectors. */
  istanbul?: boolean;
  /** Give counters only to the files that these match. Default: all outside node_modules. */
  include?: string | RegExp | (string | RegExp)[];
  /** Give none to the files that these match. */
  exclude?: string | RegExp | (string | RegExp)[];
}

/** What every bundler takes for a plugin. Their own types would have to be installed, all five. */
export interface Plugin {
  name: string;
  apply: never;
  setup: never;
}

export type Plugins = Record<'vite' | 'rollup' | 'webpack' | 'rspack' | 'esbuild', (options?: Options) => Plugin>;

const NOTICE = 'dascov: this build has coverage counters. Do not ship it.\n';

function plugins({ enabled = !!process.env.DASCOV_RUN, istanbul, include, exclude }: Options = {}): UnpluginOptions[] {
  if (!enabled) return [{ name: 'dascov' }];
  const base = realpathSync.native('.');
  const layouts = new Map<string, SavedLayout>();
  /** The modules that the first plugin has dealt with. */
  const settled = new Set<string>();
  const filter = { id: { include, exclude: [/[\\/]node_modules[\\/]/, exclude ?? []].flat() } };
  let isServing = false;
  let hasTold = false;

  const withCounters = (file: string, code: string, map?: string): { code: string; map: string | null } | undefined => {
    if (!hasTold) process.stderr.write(NOTICE);
    hasTold = true;
    const built = buildFile(file, code, { base, istanbul, reprinted: true }, map);
    if (!built) return undefined;
    const { saved } = built;
    layouts.set(saved.counters, saved);
    if (isServing) saveLayouts(join(layoutsCache(base), `dascov-layouts.${saved.counters}.json`), base, [saved]);
    const mappings = built.mappings();
    const own = { version: 3, sources: [file], sourcesContent: [code], names: [], mappings };
    return { code: built.code, map: mappings ? JSON.stringify(own) : null };
  };
  const save = (folder: string | undefined): void =>
    saveLayouts(join(resolve(folder ?? layoutsCache(base)), LAYOUTS_FILE), base, [...layouts.values()]);
  const fileOf = (id: string): string | undefined => {
    const file = fileOfModule(id);
    return file && existsSync(file) ? file : undefined;
  };
  const forRollup = {
    writeBundle: ({ dir, file }: { dir?: string; file?: string }) => save(dir ?? (file && dirname(file))),
  };
  const forWebpack = (compiler: {
    options: { output: { path?: string } };
    hooks: { done: { tap(name: string, action: () => void): void } };
  }): void => compiler.hooks.done.tap('dascov', () => save(compiler.options.output.path));

  const first: UnpluginOptions = {
    name: 'dascov',
    enforce: 'pre',
    transform: {
      filter,
      handler(code, id) {
        const file = fileOf(id);
        settled.delete(id);
        if (!file || isInstrumented(code) || !takesCountersFirst(file) || readFileSync(file, 'utf8') !== code)
          return undefined;
        settled.add(id);
        return withCounters(file, code);
      },
    },
    rollup: forRollup,
    vite: {
      ...forRollup,
      configResolved({ command }) {
        isServing = command === 'serve';
      },
    },
    webpack: forWebpack,
    rspack: forWebpack,
    esbuild: {
      setup({ onEnd, initialOptions: { outdir, outfile, absWorkingDir = '.' } }) {
        const folder = outdir ?? (outfile && dirname(outfile));
        onEnd(() => save(folder && resolve(absWorkingDir, folder)));
      },
    },
  };
  return [first];
}

const dascov = createUnplugin(plugins) as unknown as Plugins;
export default dascov;

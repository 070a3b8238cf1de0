/** webpack and Rspack, for which unplugin has the loaders. */

import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { UnpluginBuildContext, UnpluginOptions } from 'unplugin';
import { countersIn } from '../../instrument/counters.ts';
import type { Build } from '../../plugin/build.ts';
import type { ModuleWithCounters } from '../../transform/bundled-modules.ts';
import { mayFollowCounters } from '../../transform/compilers.ts';

type Cache = boolean | { type?: string } | undefined;

interface Compilation {
  errors: unknown[];
  getPath(template: string, data: object): string;
  getAssets(): { name: string }[];
}

interface Compiler {
  outputPath: string;
  options: { cache?: Cache; experiments?: { cache?: Cache } };
  watchMode?: boolean;
  hooks: {
    emit: Hook<Compilation>;
    afterEmit: Hook<Compilation>;
    normalModuleFactory: Hook<{ hooks: { parser?: Hooks<Parser> } }>;
  };
}

export interface Hook<Value> {
  tap(name: string, action: (value: Value) => unknown): void;
}

interface Hooks<Value> {
  for(key: string): Hook<Value>;
}

interface Expression {
  expressions: Expression[];
  callee?: { name?: string };
  range: unknown;
}

interface Parser {
  hooks: { evaluate: Hooks<Expression> };
  evaluateExpression(node: Expression): {
    isBoolean(): boolean;
    setSideEffects(): { setRange(range: unknown): unknown };
  };
}

interface Loader {
  path?: string;
  options?: unknown;
}

interface Native {
  compiler: Compiler;
  inputSourceMap?: unknown;
  loaderContext: {
    loaders?: Loader[];
    sourceMap?: boolean;
    cacheable(flag: boolean): void;
    _module?: { type?: string };
  };
}

function hasCacheOnDisk({ options }: Compiler): boolean {
  return [options.cache, options.experiments?.cache].some((each) => typeof each === 'object' && each.type !== 'memory');
}

/** dascov's own two loaders are unplugin's. */
function isPlainLoader({ path = '', options }: Loader): boolean {
  const names = (_: string, value: unknown): unknown => (typeof value === 'function' ? 'function' : value);
  return (
    /unplugin[\\/]/.test(path) || mayFollowCounters('loader of webpack', path, JSON.stringify(options ?? {}, names))
  );
}

/** webpack leaves out a branch whose condition it knows, with the modules that it asks for. `(c(0), false)` is false too. */
function evaluateCounted(parser: Parser): void {
  parser.hooks.evaluate.for('SequenceExpression').tap('dascov', ({ expressions, range }) => {
    const isCounted = expressions.length === 2 && countersIn(`${expressions[0].callee?.name}(0)`).length > 0;
    const known = isCounted ? parser.evaluateExpression(expressions[1]) : undefined;
    return known?.isBoolean() ? known.setSideEffects().setRange(range) : undefined;
  });
}

export function seeThroughCounters(compiler: Compiler): void {
  compiler.hooks.normalModuleFactory.tap('dascov', ({ hooks }) => {
    for (const kind of ['auto', 'dynamic', 'esm'])
      hooks.parser?.for(`javascript/${kind}`).tap('dascov', evaluateCounted);
  });
}

/** A run and the project's configuration each load their own copy of this file. */
const APPLIED = Symbol.for('dascov.plugin');

export function hasPlugin(compiler: unknown): boolean {
  return APPLIED in (compiler as object);
}

export function forWebpack(build: Build, bundler: 'webpack' | 'rspack'): { apply(compiler: unknown): void } {
  /** The modules that a loader changed before `first`, with no map. A later loader's map cannot lead to their files. */
  const untraceable = new Set<string>();
  const loader = (
    enforce: 'pre' | 'post',
    count: (id: string, code: string, map: unknown, isPlain: boolean) => ModuleWithCounters | undefined,
  ): UnpluginOptions => ({
    name: `dascov-${enforce}`,
    enforce,
    transformInclude: (id) => !!build.modules.fileOf(id),
    transform(this: UnpluginBuildContext, code, id) {
      const native: unknown = this.getNativeBuildContext?.();
      const { compiler, loaderContext, inputSourceMap } = native as Native;
      if (loaderContext._module?.type?.startsWith('asset')) return undefined;
      // A module from the cache of another build would have no layout.
      if (hasCacheOnDisk(compiler)) loaderContext.cacheable(false);
      const isPlain = (loaderContext.loaders ?? []).every(isPlainLoader);
      // The other loaders' output can be traced only through their maps.
      if (!isPlain) Reflect.set(loaderContext, 'sourceMap', true);
      const measured = count(id, code, inputSourceMap, isPlain);
      return measured && { code: measured.code, map: loaderContext.sourceMap ? (measured.map() as never) : null };
    },
  });
  const loaders = (): UnpluginOptions[] => [
    loader('pre', (id, code, map, isPlain) => {
      if (!map && build.modules.isChanged(id, code)) untraceable.add(id);
      else untraceable.delete(id);
      return build.modules.first(id, code, isPlain || !!build.options.istanbul);
    }),
    loader('post', (id, code, map) => build.modules.last(id, code, () => (untraceable.has(id) ? undefined : map))),
  ];

  return {
    apply(given) {
      const { createUnplugin } = createRequire(import.meta.url)('unplugin') as typeof import('unplugin');
      createUnplugin(loaders)[bundler](undefined).apply(given);
      const compiler = given as Compiler;
      Object.defineProperty(compiler, APPLIED, { configurable: true });
      if (bundler === 'webpack') seeThroughCounters(compiler);
      compiler.hooks.emit.tap('dascov', (compilation) => {
        if (!compiler.watchMode) build.store.willWrite(compilation.getPath(compiler.outputPath, {}));
      });
      compiler.hooks.afterEmit.tap('dascov', (compilation) => {
        const folder = compilation.getPath(compiler.outputPath, {});
        // A development server writes to memory.
        const isOnDisk = compilation.getAssets().some(({ name }) => existsSync(join(folder, name.split('?')[0])));
        build.store.save(isOnDisk ? folder : undefined);
      });
    },
  };
}

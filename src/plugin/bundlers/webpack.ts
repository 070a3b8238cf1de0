/** webpack and Rspack, for which unplugin has the loaders. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { UnpluginBuildContext, UnpluginOptions } from 'unplugin';
import type { Build, Counting } from '../build.ts';

type Cache = boolean | { type?: string } | undefined;

interface Compilation {
  errors: unknown[];
  getPath(template: string, data: object): string;
  getAssets(): { name: string }[];
}

interface Compiler {
  outputPath: string;
  options: { cache?: Cache; experiments?: { cache?: Cache } };
  hooks: { afterEmit: { tap(name: string, action: (compilation: Compilation) => void): void } };
}

interface Native {
  compiler: Compiler;
  inputSourceMap?: unknown;
  loaderContext: { sourceMap?: boolean; cacheable(flag: boolean): void; _module?: { type?: string } };
}

function hasCacheOnDisk({ options }: Compiler): boolean {
  return [options.cache, options.experiments?.cache].some((each) => typeof each === 'object' && each.type !== 'memory');
}

export function forWebpack(build: Build, bundler: 'webpack' | 'rspack'): { apply(compiler: unknown): void } {
  /** The modules that a loader changed before `first`, with no map. A later loader's map cannot lead to their files. */
  const untraceable = new Set<string>();
  const loader = (
    enforce: 'pre' | 'post',
    count: (id: string, code: string, map: unknown) => Counting | undefined,
  ): UnpluginOptions => ({
    name: `dascov-${enforce}`,
    enforce,
    transformInclude: (id) => !!build.fileOf(id),
    transform(this: UnpluginBuildContext, code, id) {
      const native: unknown = this.getNativeBuildContext?.();
      const { compiler, loaderContext, inputSourceMap } = native as Native;
      if (loaderContext._module?.type?.startsWith('asset')) return undefined;
      // A module from the cache of another build would have no layout.
      if (hasCacheOnDisk(compiler)) loaderContext.cacheable(false);
      const counting = count(id, code, inputSourceMap);
      return counting && { code: counting.code, map: loaderContext.sourceMap ? (counting.map() as never) : null };
    },
  });
  const loaders = (): UnpluginOptions[] => [
    loader('pre', (id, code, map) => {
      if (!map && build.isChanged(id, code)) untraceable.add(id);
      else untraceable.delete(id);
      return build.first(id, code);
    }),
    loader('post', (id, code, map) => build.last(id, code, () => (untraceable.has(id) ? undefined : map))),
  ];

  return {
    apply(given) {
      const { createUnplugin } = createRequire(import.meta.url)('unplugin') as typeof import('unplugin');
      createUnplugin(loaders)[bundler](undefined).apply(given);
      const compiler = given as Compiler;
      compiler.hooks.afterEmit.tap('dascov', (compilation) => {
        const folder = compilation.getPath(compiler.outputPath, {});
        // A development server writes to memory.
        const isOnDisk = compilation.getAssets().some(({ name }) => existsSync(join(folder, name.split('?')[0])));
        build.keeper.save(isOnDisk ? folder : undefined);
      });
    },
  };
}

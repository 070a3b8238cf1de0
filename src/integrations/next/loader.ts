/** The loader for Next.js. Turbopack runs it in a pool of processes, with no hook at the end of a build. */

import { type Build, startBuild } from '../../plugin/build.ts';
import type { ModuleWithCounters } from '../../transform/bundled-modules.ts';
import { BUILD_VARIABLE, type LoaderOptions } from './plugin.ts';

interface Context {
  resourcePath: string;
  getOptions(): LoaderOptions;
  sourceMap?: boolean;
  loaders: unknown[];
  loaderIndex: number;
  cacheable?(flag: boolean): void;
  callback(error: null, code: string, map?: unknown): void;
}

const builds = new Map<string, Build>();

function buildFor({ istanbul, measure, include, exclude, layouts, run }: LoaderOptions): Build {
  const revived = (patterns: typeof include): (string | RegExp)[] =>
    patterns.map((each) => (typeof each === 'string' ? each : new RegExp(...each)));
  return startBuild(
    { istanbul, measure, include: revived(include), exclude: revived(exclude) },
    { ...run, layouts, hasTypes: true },
  );
}

/** The output of a loader that runs before this one can be traced only through its map. */
export function pitch(this: Context): void {
  if (process.env[BUILD_VARIABLE] && this.loaderIndex < this.loaders.length - 1) Reflect.set(this, 'sourceMap', true);
}

export default function loader(this: Context, code: string, map: unknown): void {
  const id = process.env[BUILD_VARIABLE];
  let measured: ModuleWithCounters | undefined;
  if (id) {
    const options = this.getOptions();
    const key = id + JSON.stringify(options);
    const build = builds.get(key) ?? buildFor(options);
    builds.set(key, build);
    // webpack's cache knows nothing of the variable.
    if (!process.env.TURBOPACK) this.cacheable?.(false);
    measured = build.modules.first(this.resourcePath, code) ?? build.modules.last(this.resourcePath, code, () => map);
  }
  this.callback(null, measured?.code ?? code, measured ? (measured.map() ?? undefined) : map);
}

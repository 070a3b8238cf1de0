/** Adds dascov's loader to a configuration of Next.js, for whichever bundler it is about to use. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Attachment } from '../../plugin/build.ts';
import type { Options } from '../../plugin/options.ts';
import { announce, noteOutput } from '../../plugin/outputs.ts';
import { type Hook, seeThroughCounters } from '../webpack/plugin.ts';

interface WebpackConfig {
  module: { rules: unknown[] };
  plugins: unknown[];
}

interface Resolved {
  createData: { loaders?: { loader: string; options?: { transformMode?: string } }[] };
}

interface Compiler {
  hooks: { normalModuleFactory: Hook<{ hooks: { afterResolve: Hook<Resolved> } }> };
}

interface Config {
  distDir?: string;
  webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
  turbopack?: { rules?: Record<string, unknown> };
  experimental?: { turbo?: Config['turbopack'] };
}

type Pattern = string | [source: string, flags: string];

/** Turbopack passes a loader nothing but JSON. */
export interface LoaderOptions {
  istanbul: boolean;
  measure?: Options['measure'];
  include: Pattern[];
  exclude: Pattern[];
  layouts: string;
  run?: Attachment;
}

/**
 * Set while a build is to have counters, to a new value each time. Turbopack's cache would otherwise skip the loader,
 * and with it the layouts. It also calls the loaders of an earlier build, which must then do nothing.
 */
export const BUILD_VARIABLE = 'DASCOV_NEXT_BUILD';

const SCRIPTS = '*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}';

function asJson(patterns: Options['include']): Pattern[] {
  return [patterns ?? []].flat().map((each) => (typeof each === 'string' ? each : [each.source, each.flags]));
}

/** As 15.3 is 15.003. */
function versionOfNext(folder: string): number {
  const manifest = createRequire(join(folder, 'package.json')).resolve('next/package.json');
  const [major, minor] = JSON.parse(readFileSync(manifest, 'utf8')).version.split('.').map(Number);
  return major + minor / 1000;
}

function forTurbopack(config: Config, use: object, version: number): Config {
  const loaders = [use];
  const rule = version < 16 ? { foreign: false, default: { loaders } } : { condition: { not: 'foreign' }, loaders };
  const withRule = (given: Config['turbopack']): Config['turbopack'] => ({
    ...given,
    rules: { [SCRIPTS]: rule, ...given?.rules },
  });
  return version < 15.003
    ? { experimental: { ...config.experimental, turbo: withRule(config.experimental?.turbo) } }
    : { turbopack: withRule(config.turbopack) };
}

/** React Compiler skips a component whose defaults have counters, so it runs first. The last loader does. */
function followReactCompiler(compiler: Compiler, own: string): void {
  compiler.hooks.normalModuleFactory.tap('dascov', ({ hooks }) =>
    hooks.afterResolve.tap('dascov', ({ createData: { loaders = [] } }) => {
      const at = loaders.findIndex(({ options }) => options?.transformMode === 'standalone');
      const ours = loaders.findIndex(({ loader }) => loader === own);
      if (at >= 0 && ours > at) loaders.splice(at, 0, ...loaders.splice(ours, 1));
    }),
  );
}

function forItsWebpack({ webpack }: Config, use: { loader: string }): Config {
  if (webpack?.name === 'withDascov') return {};
  return {
    webpack: function withDascov(given, context) {
      const config = webpack ? webpack(given, context) : given;
      config.module.rules.push({
        test: /\.(?:[cm]?[jt]s|[jt]sx)$/,
        exclude: /[\\/]node_modules[\\/]/,
        enforce: 'pre',
        use,
      });
      config.plugins.push(
        { apply: seeThroughCounters },
        { apply: (compiler: Compiler) => followReactCompiler(compiler, use.loader) },
      );
      return config;
    },
  };
}

/** Returns the settings that change. */
export function forNext(config: Config, given: Options, folder: string, run?: Attachment): Config {
  const output = resolve(folder, config.distDir ?? '.next');
  if (!process.env[BUILD_VARIABLE]) {
    process.env[BUILD_VARIABLE] = `${process.pid}-${Date.now()}`;
    if (!run) announce();
  }
  // `next start` reads the configuration too, and builds nothing.
  if (process.argv[2] !== 'start') noteOutput(run, output);
  const options: LoaderOptions = {
    istanbul: !!given.istanbul,
    measure: given.measure,
    include: asJson(given.include),
    exclude: asJson(given.exclude),
    // Of this folder, only `static/` is public.
    layouts: run?.layouts ?? join(output, 'dascov'),
    run,
  };
  const loader = fileURLToPath(new URL('next-loader.cjs', import.meta.url));
  const use = { loader, options: JSON.parse(JSON.stringify(options)) };
  // Next.js refuses to run Turbopack on a configuration for webpack.
  return process.env.TURBOPACK ? forTurbopack(config, use, versionOfNext(folder)) : forItsWebpack(config, use);
}

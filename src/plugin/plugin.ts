/** `dascov/plugin`: builds code with counters, for Vite, Rollup, webpack, Rspack, esbuild and Next.js. */

import { forEsbuild } from '../integrations/esbuild/plugin.ts';
import { forNext } from '../integrations/next/plugin.ts';
import { forRollup } from '../integrations/rollup/plugin.ts';
import { forVite } from '../integrations/vite/build.ts';
import { forWebpack } from '../integrations/webpack/plugin.ts';
import { type Build, startBuild } from './build.ts';
import type { Options } from './options.ts';

export type { Options };

/** Each gives what its bundler takes for a plugin. Their own types would have to be installed, all five. */
export interface Plugins {
  vite(options?: Options): { name: string }[];
  rollup(options?: Options): { name: string }[];
  webpack(options?: Options): { apply(compiler: unknown): void };
  rspack(options?: Options): { apply(compiler: unknown): void };
  esbuild(options?: Options): { name: string; setup(build: unknown): void };
  /** Wraps a configuration of Next.js: an object, a promise of one, or a function that gives one. */
  next<Config extends object>(config: Config, options?: Options): Config;
}

function isEnabled(options: Options): boolean {
  return !!(options.enabled ?? process.env.DASCOV_RUN);
}

function wrapNext(config: object, options: Options): object {
  if (typeof config === 'function') return async (...values: unknown[]) => wrapNext(await config(...values), options);
  if (config instanceof Promise) return config.then((settled) => wrapNext(settled, options));
  return { ...config, ...forNext(config, options, process.cwd()) };
}

function ifEnabled<Plugin>(make: (build: Build) => Plugin, idle: () => Plugin): (options?: Options) => Plugin {
  return (options = {}) => (isEnabled(options) ? make(startBuild(options)) : idle());
}

const none = (): { name: string }[] => [];
const unapplied = (): ReturnType<Plugins['webpack']> => ({ apply() {} });

const dascov: Plugins = {
  vite: ifEnabled(forVite, none),
  rollup: ifEnabled(forRollup, none),
  webpack: ifEnabled((build) => forWebpack(build, 'webpack'), unapplied),
  rspack: ifEnabled((build) => forWebpack(build, 'rspack'), unapplied),
  esbuild: ifEnabled(forEsbuild, () => ({ name: 'dascov', setup() {} })),
  next: (config, options = {}) => (isEnabled(options) ? (wrapNext(config ?? {}, options) as typeof config) : config),
};
export default dascov;

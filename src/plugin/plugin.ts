/** `dascov/plugin`: builds code with counters, for Vite, Rollup, webpack, Rspack and esbuild. */

import { type Build, startBuild } from './build.ts';
import { forEsbuild } from './bundlers/esbuild.ts';
import { forRollup } from './bundlers/rollup.ts';
import { forVite } from './bundlers/vite.ts';
import { forWebpack } from './bundlers/webpack.ts';
import type { Options } from './options.ts';

export type { Options };

/** Each gives what its bundler takes for a plugin. Their own types would have to be installed, all five. */
export interface Plugins {
  vite(options?: Options): { name: string }[];
  rollup(options?: Options): { name: string }[];
  webpack(options?: Options): { apply(compiler: unknown): void };
  rspack(options?: Options): { apply(compiler: unknown): void };
  esbuild(options?: Options): { name: string; setup(build: unknown): void };
}

function ifEnabled<Plugin>(make: (build: Build) => Plugin, idle: () => Plugin): (options?: Options) => Plugin {
  return (options = {}) => ((options.enabled ?? process.env.DASCOV_RUN) ? make(startBuild(options)) : idle());
}

const none = (): { name: string }[] => [];
const unapplied = (): ReturnType<Plugins['webpack']> => ({ apply() {} });

const dascov: Plugins = {
  vite: ifEnabled(forVite, none),
  rollup: ifEnabled(forRollup, none),
  webpack: ifEnabled((build) => forWebpack(build, 'webpack'), unapplied),
  rspack: ifEnabled((build) => forWebpack(build, 'rspack'), unapplied),
  esbuild: ifEnabled(forEsbuild, () => ({ name: 'dascov', setup() {} })),
};
export default dascov;

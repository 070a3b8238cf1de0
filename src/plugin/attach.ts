/** The plugins as a run adds them to a project that does not name them. */
import { type Attachment, startBuild } from './build.ts';
import { forNext } from './bundlers/next.ts';
import { forRollup } from './bundlers/rollup.ts';
import { forVite } from './bundlers/vite.ts';
import { forWebpack, hasPlugin } from './bundlers/webpack.ts';

export function attach(run: Attachment) {
  return {
    vite: () => forVite(startBuild({}, run)),
    rollup: () => forRollup(startBuild({}, run)),
    next: (config: object, folder: string): object => forNext(config, {}, folder, run),
    webpack(compiler: unknown): void {
      const bundler = 'rspack' in (compiler as object) ? 'rspack' : 'webpack';
      if (!hasPlugin(compiler)) forWebpack(startBuild({}, run), bundler).apply(compiler);
    },
  };
}

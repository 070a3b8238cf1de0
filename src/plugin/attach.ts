/** The plugins as a run adds them to a project that does not name them. */

import { forNext } from '../integrations/next/plugin.ts';
import { forRollup } from '../integrations/rollup/plugin.ts';
import { forVite } from '../integrations/vite/build.ts';
import { forWebpack, hasPlugin } from '../integrations/webpack/plugin.ts';
import { type Attachment, startBuild } from './build.ts';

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

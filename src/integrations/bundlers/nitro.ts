/** Nitro bundles a Nuxt app's `server/` with a Rollup of its own, which folds constants even in development. */
import type { Host } from '../../runtime/hooks/host-files.ts';
import { attached } from './attached.ts';

interface Nitro {
  options: { dev?: boolean };
  hooks: { hookOnce(name: string, action: (nitro: Nitro, config: { plugins: unknown[] }) => void): void };
}

export const nitro: Host = {
  file: /^nitropack\/dist\/core\/index\.mjs$/,
  line: (source, attach) => (source.includes('\nasync function build(nitro)') ? `build=${attach}(build)` : undefined),
  attach: (loader, build) => (given: Nitro) => {
    const { dev } = given.options;
    if (dev || loader.settings.builds) {
      given.hooks.hookOnce('rollup:before', (_, config) => {
        config.plugins.push(...attached(loader, dev ? 'serve' : 'build').rollup());
      });
    }
    return (build as (nitro: Nitro) => unknown)(given);
  },
};

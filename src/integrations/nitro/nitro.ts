/** Nitro bundles a Nuxt app's `server/` with a Rollup of its own, which folds constants even in development. */
import type { Anchor, Integration } from '../../runtime/tools/contract.ts';
import { buildPlugins } from '../build-plugins.ts';

interface Nitro {
  options: { dev?: boolean };
  hooks: { hookOnce(name: string, action: (nitro: Nitro, config: { plugins: unknown[] }) => void): void };
}

const build: Anchor = {
  duty: 'instrument',
  packages: ['nitropack'],
  files: /^dist\/(?:core\/index|nitro|shared\/nitro[^/]*)\.mjs$/,
  declares: ['function build(nitro'],
  hands: 'build',
  replaces: true,
  attach: (loader, theirs) => (given: Nitro) => {
    const { dev } = given.options;
    if (dev || loader.settings.builds) {
      given.hooks.hookOnce('rollup:before', (_, config) => {
        config.plugins.push(...buildPlugins(loader, dev ? 'serve' : 'build').rollup());
      });
    }
    return (theirs as (nitro: Nitro) => unknown)(given);
  },
};

export const nitro: Integration = { name: 'Nitro', tried: 'nitropack 2', anchors: [build] };

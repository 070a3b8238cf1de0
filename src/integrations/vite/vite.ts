/** dascov adds its plugins wherever Vite resolves the configuration of a server, which Vitest's are too. A build gets them with `--builds`. */

import type { Loader } from '../../runtime/loader.ts';
import type { Integration } from '../../runtime/tools/contract.ts';
import { buildPlugins } from '../build-plugins.ts';
import { RUN_PLUGIN } from './plugin.ts';
import { serverPlugins } from './server.ts';
import type { Plugin, ResolveConfig } from './shapes.ts';

async function flattened(plugins: unknown[] = []): Promise<Plugin[]> {
  const settled = await Promise.all(plugins);
  const lists = await Promise.all(
    settled.map((each) => (Array.isArray(each) ? flattened(each) : each ? [each as Plugin] : [])),
  );
  return lists.flat();
}

function withPlugins(loader: Loader, theirs: unknown): ResolveConfig {
  return async function resolveConfig(inline, ...rest) {
    const [command, , , isPreview] = rest;
    const plugins = await flattened(inline?.plugins);
    const has = (prefix: string): boolean => plugins.some(({ name }) => name?.startsWith(prefix));
    // Vite resolves a configuration again when it restarts, and Vitest may make one from another.
    const isToMeasure = command === 'serve' && !isPreview && !has(RUN_PLUGIN);
    const isToBuild = command === 'build' && loader.settings.builds && !has('dascov');
    const own = isToMeasure ? serverPlugins(loader, plugins) : isToBuild && buildPlugins(loader, 'build').vite();
    return (theirs as ResolveConfig)(own ? { ...inline, plugins: [own, inline?.plugins] } : inline, ...rest);
  };
}

export const vite: Integration = {
  name: 'Vite',
  tried: 'Vite 6 to 8',
  otherWay: 'add dascov.vite() from dascov/plugin to its configuration, and pass --allow-unmeasured',
  anchors: [
    {
      duty: 'instrument',
      packages: ['vite', 'rolldown-vite', '@voidzero-dev/vite-plus-core'],
      files: /^dist\/(?:vite\/)?node\/chunks\/[^/]+\.js$/,
      declares: ['function resolveConfig(inlineConfig'],
      hands: 'resolveConfig',
      replaces: true,
      attach: withPlugins,
    },
  ],
};

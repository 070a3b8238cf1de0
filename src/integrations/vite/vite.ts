/** dascov adds its plugins wherever Vite resolves the configuration of a server, which Vitest's are too. A build gets them with `--builds`. */

import type { Host } from '../../runtime/hooks/host-files.ts';
import { attached } from '../bundlers/attached.ts';
import { measuringPlugins, PLUGIN_PREFIX } from './plugins.ts';
import type { InlineConfig, Plugin, ResolveConfig } from './shapes.ts';

/** A process can hold several copies of Vite. */
const copies = { loaded: 0, recognised: 0 };

async function flattened(plugins: unknown[] = []): Promise<Plugin[]> {
  const settled = await Promise.all(plugins);
  const lists = await Promise.all(
    settled.map((each) => (Array.isArray(each) ? flattened(each) : each ? [each as Plugin] : [])),
  );
  return lists.flat();
}

export const vite: Host = {
  file: /^(?:(?:rolldown-)?vite|@voidzero-dev\/vite-plus-core)\/dist\/(?:vite\/)?node\/chunks\/(?:config|node|dep-)[^/]*\.js$/,
  line: (source, attach) =>
    source.includes('\nasync function resolveConfig(inlineConfig')
      ? `resolveConfig=${attach}(resolveConfig)`
      : undefined,
  attach(loader, value) {
    copies.recognised++;
    return async function resolveConfig(inline: InlineConfig, ...rest: unknown[]) {
      const plugins = await flattened(inline?.plugins);
      const has = (prefix: string): boolean => plugins.some(({ name }) => name?.startsWith(prefix));
      // Vite resolves a configuration again when it restarts, and Vitest may make one from another.
      const isToMeasure = rest[0] === 'serve' && !rest[3] && !has(PLUGIN_PREFIX);
      const isToBuild = rest[0] === 'build' && loader.settings.builds && !has('dascov');
      const own = isToMeasure ? measuringPlugins(loader, plugins) : isToBuild && attached(loader, 'build').vite();
      const config = own ? { ...inline, plugins: [own, inline?.plugins] } : inline;
      return (value as ResolveConfig)(config, ...rest);
    };
  },
};

export const viteEntry: Host = {
  file: /^(?:rolldown-)?vite\/dist\/node\/index\.js$/,
  line: (_, attach) => `${attach}()`,
  attach: () => copies.loaded++,
};

export function isEveryViteRecognised(): boolean {
  return copies.recognised >= Math.max(copies.loaded, 1);
}

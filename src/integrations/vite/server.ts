/** The plugins that a run adds to a Vite server, whether that serves a browser or Vitest. */

import type { Loader } from '../../runtime/loader.ts';
import { BundledModules } from '../../transform/bundled-modules.ts';
import { angularPlugin } from '../angular/plugin.ts';
import { runTarget } from '../measuring.ts';
import type { TransformContext, TransformHooks } from '../rollup/plugin.ts';
import { transformHooks } from '../rollup/plugin.ts';
import { vitestPlugin } from '../vitest/plugin.ts';
import { RUN_PLUGIN, vitePlugin } from './plugin.ts';
import { watchRequests } from './requests.ts';
import type { Plugin } from './shapes.ts';

/** Vite runs the code of `ssr`, and of any environment with a `runner`, in its own process. */
function foreignEnvironment({ environment }: Partial<TransformContext>): string | undefined {
  const isForeign =
    environment?.config.consumer === 'server' && environment.name !== 'ssr' && !('runner' in environment);
  return isForeign ? `Vite's environment ${environment.name}` : undefined;
}

/** `others` are the plugins that Vite's caller gave it. */
export function serverPlugins(loader: Loader, others: readonly Plugin[]): Plugin[] {
  const { folder } = loader.settings;
  // Code that brings its own runtime works in Node.js too, so all that may reach a browser has it.
  let isServed = !others.some(({ name }) => name?.startsWith('vitest'));
  const target = runTarget(loader, () => isServed);
  const modules = new BundledModules(target);
  const hooks: TransformHooks = transformHooks(modules, {
    runtimeOf: (context, id) => (vitest.isAtWork() ? vitest.foreignPool(id) : foreignEnvironment(context)),
  });
  const vitest = vitestPlugin(loader, modules, hooks.goesFirst, others);
  const pages: Plugin = {
    name: 'dascov:pages',
    enforce: 'pre',
    configResolved({ server, plugins }) {
      isServed ||= plugins.some(({ name }) => name.startsWith('vitest:browser'));
      if (loader.tests) server.fs.allow.push(folder);
    },
    configureServer({ middlewares }) {
      if (isServed) middlewares.use(watchRequests(folder));
    },
  };
  const plugins = [pages, ...vitePlugin(RUN_PLUGIN, hooks), angularPlugin(loader, target), vitest.plugin];
  return plugins.map((plugin) => ({ ...plugin, apply: 'serve' }));
}

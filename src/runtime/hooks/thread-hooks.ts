/** The hooks for `module.register`, which runs them on a thread of their own. */
import type { LoadFnOutput, LoadHook, ResolveHook } from 'node:module';
import { readBytes } from '../../basics/disk.ts';
import type { Loader } from '../loader.ts';
import type { RunSettings } from '../run-settings.ts';
import { fileOf, loadJsonAsModule, loadRefused, otherSpecifier, withJsonAsModule } from '../typescript/imports.ts';
import { stopRewritingReads } from './hooks-thread-modules.ts';
import { rewriteModule } from './module-hooks.ts';

export interface ThreadData {
  settings: RunSettings;
  entry?: string;
  hookedEndings: Uint8Array;
  /** One shared byte, set once the thread that is served rewrites its modules itself. */
  relieved: Uint8Array;
}

export interface ThreadHooks {
  resolve: ResolveHook;
  load: LoadHook;
}

/** This thread gives CommonJS no source, and the synchronous hooks of these versions refuse that. */
function withSource(url: string, loaded: LoadFnOutput): LoadFnOutput {
  const file = fileOf(url);
  return file && loaded.source == null ? { ...loaded, source: readBytes(file) } : loaded;
}

/** They are registered again after each of the program's own hooks, and only the outermost copy acts. */
export function threadHooks(loader: Loader, relieved: Uint8Array): ThreadHooks {
  stopRewritingReads();
  const resolving = new WeakSet<object>();
  const loading = new Set<string>();
  return {
    async resolve(specifier, context, next) {
      if (resolving.has(context)) return next(specifier, context);
      resolving.add(context);
      if (!context.parentURL) loader.mainUrl = specifier;
      try {
        return withJsonAsModule(loader, await next(specifier, context), context);
      } catch (error) {
        return withJsonAsModule(
          loader,
          await next(otherSpecifier(loader, error, specifier, context), context),
          context,
        );
      }
    },
    async load(url, context, next) {
      if (relieved[0]) return withSource(url, await next(url, context));
      if (loading.has(url)) return next(url, context);
      const json = loadJsonAsModule(url);
      if (json) return json;
      loading.add(url);
      try {
        const loaded = await Promise.resolve(next(url, context)).catch((error) => loadRefused(loader, error, url));
        return rewriteModule(loader, url, loaded);
      } finally {
        loading.delete(url);
      }
    },
  };
}

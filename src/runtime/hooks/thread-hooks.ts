/** The hooks for `module.register`, which runs them on a thread of their own. */
import type { LoadHook, ResolveHook } from 'node:module';
import type { Loader } from '../loader.ts';
import { loadRefused, otherSpecifier, rewriteModule } from './module-hooks.ts';

export interface ThreadHooks {
  resolve: ResolveHook;
  load: LoadHook;
}

/** They are registered again after each of the program's own hooks, and only the outermost copy acts. */
export function threadHooks(loader: Loader): ThreadHooks {
  const resolving = new WeakSet<object>();
  const loading = new Set<string>();
  return {
    async resolve(specifier, context, next) {
      if (resolving.has(context)) return next(specifier, context);
      resolving.add(context);
      if (!context.parentURL) loader.mainUrl = specifier;
      try {
        return await next(specifier, context);
      } catch (error) {
        return next(otherSpecifier(loader, error, specifier, context), context);
      }
    },
    async load(url, context, next) {
      if (loading.has(url)) return next(url, context);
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

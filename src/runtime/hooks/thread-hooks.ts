/** The hooks for `module.register`, which runs them on a thread of their own. */
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { declaredKind } from '../declared-kind.ts';
import type { Loader } from '../loader.ts';
import { loadJsonAsModule, loadRefused, otherSpecifier, withJsonAsModule } from '../typescript/imports.ts';
import { rewriteModule, sourceText } from './module-hooks.ts';
import { hookImportedReads } from './module-reads.ts';
import { hasModuleSyntax } from './module-syntax.ts';
import { HAS_SOUND_SYNC_HOOKS, IMPORTS_THROUGH_FS_PROMISES } from './node-version.ts';
import { hookModulesHere } from './sync-hooks.ts';

export interface ThreadHooks {
  resolve: ResolveHook;
  load: LoadHook;
}

let isRegistered = false;

/** Measures the modules that the hooks thread itself runs: the program's hooks, and what they import. */
export function hookOwnModules(loader: Loader, onModule: (source: () => string) => void): void {
  if (HAS_SOUND_SYNC_HOOKS) hookModulesHere(loader, onModule);
  if (!IMPORTS_THROUGH_FS_PROMISES) return;
  hookImportedReads((url, bytes) => {
    const file = fileURLToPath(url);
    // Once registered, the hooks below see every module, and after the program's own have had their turn.
    if (isRegistered || !/\.m?js$/.test(file)) return bytes;
    if ((declaredKind(file) ?? (hasModuleSyntax(bytes.toString()) && 'module')) !== 'module') return bytes;
    return Buffer.from(sourceText(rewriteModule(loader, url.href, { format: 'module', source: bytes })));
  });
}

/** They are registered again after each of the program's own hooks, and only the outermost copy acts. */
export function threadHooks(loader: Loader): ThreadHooks {
  isRegistered = true;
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

import type { LoadFnOutput, RegisterHooksOptions } from 'node:module';
import type { Loader } from '../loader.ts';
import { isTranspiled, loadRefused, otherSpecifier, rewriteModule, sourceText } from './module-hooks.ts';

/** Hooks ES modules on this thread. `onModule` sees the source of each, before it runs. */
export function hookModulesHere(loader: Loader, onModule: (source: () => string) => void): void {
  const loadTypeScript = (url: string, load: () => LoadFnOutput): LoadFnOutput => {
    try {
      return load();
    } catch (error) {
      return loadRefused(loader, error, url);
    }
  };
  const hooks: RegisterHooksOptions = {
    resolve(specifier, context, next) {
      if (!context.parentURL) loader.mainUrl = specifier;
      if (!isTranspiled(loader, context.parentURL)) return next(specifier, context);
      try {
        return next(specifier, context);
      } catch (error) {
        return next(otherSpecifier(loader, error, specifier, context), context);
      }
    },
    load(url, context, next) {
      const loaded = isTranspiled(loader, url) ? loadTypeScript(url, () => next(url, context)) : next(url, context);
      if (loaded.format?.startsWith('module')) onModule(() => sourceText(loaded));
      // What is required reaches `_compile` later.
      return [...(context.conditions ?? [])].includes('require') ? loaded : rewriteModule(loader, url, loaded);
    },
  };

  const Module = process.getBuiltinModule('node:module');
  const register = Module.registerHooks;
  let own = register(hooks);
  // The hooks that were registered last run first.
  Module.registerHooks = function registerHooks(theirs) {
    const registered = register(theirs);
    own.deregister();
    own = register(hooks);
    return registered;
  };
}

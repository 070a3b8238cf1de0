import type { LoadFnOutput, RegisterHooksOptions } from 'node:module';
import type { Loader } from '../loader.ts';
import {
  isRequire,
  isTranspiled,
  loadJsonAsModule,
  loadRefused,
  otherSpecifier,
  withJsonAsModule,
} from '../typescript/imports.ts';
import { noteOwnHooks } from '../typescript/own-hooks.ts';
import { rewriteModule, sourceText } from './module-hooks.ts';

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
        return withJsonAsModule(loader, next(specifier, context), context);
      } catch (error) {
        return withJsonAsModule(loader, next(otherSpecifier(loader, error, specifier, context), context), context);
      }
    },
    load(url, context, next) {
      const json = loadJsonAsModule(url);
      if (json) return json;
      const loaded = isTranspiled(loader, url) ? loadTypeScript(url, () => next(url, context)) : next(url, context);
      if (loaded.format?.startsWith('module')) onModule(() => sourceText(loaded));
      // What is required reaches `_compile` later.
      return isRequire(context) ? loaded : rewriteModule(loader, url, loaded);
    },
  };

  const Module = process.getBuiltinModule('node:module');
  const register = Module.registerHooks;
  let own = register(hooks);
  Module.register = new Proxy(Module.register, {
    apply(registerThread, self, values) {
      noteOwnHooks();
      return Reflect.apply(registerThread, self, values);
    },
  });
  // The hooks that were registered last run first.
  Module.registerHooks = function registerHooks(theirs) {
    const registered = register(theirs);
    noteOwnHooks();
    own.deregister();
    own = register(hooks);
    return registered;
  };
}

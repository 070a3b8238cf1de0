/** The module that `module.register` loads. The code itself is in the preload, which this thread already has. */
import { createRequire, type LoadHook, type ResolveHook } from 'node:module';
import type { ThreadData, ThreadHooks } from './thread-hooks.ts';

let hooks: ThreadHooks;

export function initialize(data: ThreadData): void {
  const preload: typeof import('../preload.ts') = createRequire(import.meta.url)(data.settings.preload);
  hooks ??= preload.startHooksThread(data);
}

export const resolve: ResolveHook = (specifier, context, next) => hooks.resolve(specifier, context, next);
export const load: LoadHook = (url, context, next) => hooks.load(url, context, next);

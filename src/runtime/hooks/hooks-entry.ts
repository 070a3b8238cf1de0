/** The module that `module.register` loads. The code itself is in the preload, which this thread already has. */
import { createRequire, type LoadHook, type ResolveHook } from 'node:module';
import type { RunSettings } from '../run-settings.ts';
import type { ThreadHooks } from './thread-hooks.ts';

let hooks: ThreadHooks;

interface Data {
  settings: RunSettings;
  entry?: string;
  hookedEndings?: Uint8Array;
}

export function initialize({ settings, entry, hookedEndings }: Data): void {
  const preload: typeof import('../preload.ts') = createRequire(import.meta.url)(settings.preload);
  hooks ??= preload.startHooksThread(settings, entry, hookedEndings);
}

export const resolve: ResolveHook = (specifier, context, next) => hooks.resolve(specifier, context, next);
export const load: LoadHook = (url, context, next) => hooks.load(url, context, next);

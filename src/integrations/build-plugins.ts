/** Loads dascov's bundler plugins, for a project that does not name them. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
// Types alone: the plugins are a bundle of their own, loaded on demand.
import type { attach } from '../plugin/attach.ts';
import { OUTPUTS_NAME, SERVED_LAYOUTS } from '../runtime/counters/run-folder.ts';
import type { Loader } from '../runtime/loader.ts';
import { withOriginalBuiltIns } from '../runtime/original-built-ins.ts';

export function buildPlugins({ settings }: Loader, purpose: 'serve' | 'build'): ReturnType<typeof attach> {
  const { preload, scope, engine, folder } = settings;
  const plugins: { attach: typeof attach } = withOriginalBuiltIns(() => createRequire(preload)('./attach.cjs'));
  return plugins.attach(
    purpose === 'serve'
      ? { scope, engine, layouts: join(folder, SERVED_LAYOUTS) }
      : { scope, engine, outputs: join(folder, OUTPUTS_NAME) },
  );
}

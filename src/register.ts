/** `node --import dascov/register app.js`: measures a program for its own use. See `currentCoverage`. */
import { createRequire } from 'node:module';
import { closeRun, openRun } from './run/process/open-run.ts';
import { sweepRunFolders } from './run/sweep.ts';
import { installedRuntime } from './runtime/counters/globals.ts';
import { afterExitListeners } from './runtime/counters/store.ts';
import { measuredEnvironment } from './runtime/process/environment.ts';
import { realRoot } from './settings/files-and-run.ts';

// Under dascov, or in a child of a program that registered, measuring is on already.
if (!installedRuntime()) {
  const scope = { root: realRoot('.'), include: [], exclude: [], defaultExcludes: false };
  const settings = openRun({ scope, engine: 'auto', cache: true });
  afterExitListeners(() => {
    closeRun(settings);
    sweepRunFolders();
  });
  const preload: typeof import('./runtime/preload.ts') = createRequire(import.meta.url)(settings.preload);
  preload.install(settings);
  Object.assign(process.env, measuredEnvironment(process.env, settings));
}

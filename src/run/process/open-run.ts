import { lstatSync, mkdtempSync, readdirSync, rmdirSync, rmSync, unlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, reasonOf } from '../../basics/messages.ts';
import { ownIdentity } from '../../basics/process-identity.ts';
import { ignoresCase, realPath } from '../../basics/spelling.ts';
import { IS_WINDOWS, TEMPORARY_VARIABLE } from '../../basics/windows.ts';
import type { Scope } from '../../coverage/selection.ts';
import type { EngineChoice } from '../../instrument/instrument.ts';
import { LIST_NAMES, LIST_START, OVER_NAME, OWNER_NAME } from '../../runtime/counters/run-folder.ts';
import { type RunSettings, SETTINGS_FILE, testWorkerId } from '../../runtime/run-settings.ts';
import { cacheFolder, codeCacheFolder } from '../cache-folder.ts';
import { writeLaunchers } from './launchers.ts';

export interface RunOptions {
  scope: Scope;
  engine: EngineChoice;
  cache: boolean;
  perTest?: boolean;
  layouts?: string[];
  builds?: boolean;
  verbose?: boolean;
  fromRunners?: RunSettings['fromRunners'];
  /** As `shownCommand` gives it, since it is stored with the run. */
  commandLine?: string;
}

/** Makes the private folder of a new run. */
export function openRun(options: RunOptions): RunSettings {
  const { scope, engine, cache, perTest, layouts, builds, verbose, fromRunners } = options;
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(realPath(tmpdir()), 'dascov-'));
    writeFileSync(join(folder, OWNER_NAME), ownIdentity());
    const settings: RunSettings = {
      folder,
      // Without a lasting cache, the processes of one run still share their work.
      cache: (cache && cacheFolder(scope.root)) || join(folder, 'cache'),
      codeCache: cache ? codeCacheFolder() : undefined,
      preload: fileURLToPath(new URL('preload.cjs', import.meta.url)),
      pnp: process.versions.pnp && createRequire(import.meta.url).resolve('pnpapi'),
      scope,
      engine,
      mapping: !process.env.DASCOV_NO_MMAP,
      hasSpellings: IS_WINDOWS || ignoresCase(scope.root) || undefined,
      perTest,
      layouts,
      builds,
      verbose,
      fromRunners,
      startedIn: testWorkerId(),
    };
    writeFileSync(join(folder, SETTINGS_FILE), JSON.stringify(settings));
    for (const name of LIST_NAMES) writeFileSync(join(folder, name), LIST_START);
    if (!IS_WINDOWS) writeLaunchers(settings);
    return settings;
  } catch (error) {
    if (folder) closeRun({ folder });
    throw new InputError(
      `cannot keep counters in ${tmpdir()}: ${reasonOf(error)}. Point ${TEMPORARY_VARIABLE} at a folder with room`,
    );
  }
}

export function closeRun({ folder }: Pick<RunSettings, 'folder'>): void {
  // A process that outlives the run may add a file while the folder goes, and Windows keeps one that is mapped.
  const steps = [
    () => removeFolder(folder),
    () => rmSync(folder, { recursive: true, force: true, maxRetries: IS_WINDOWS ? 0 : 3, retryDelay: 10 }),
    () => writeFileSync(join(folder, OVER_NAME), ''),
  ];
  for (const step of steps) {
    try {
      step();
      return;
    } catch {
      // The report matters more.
    }
  }
}

/** Quicker than `rmSync`, which loads a module and looks at each file first. */
function removeFolder(folder: string): void {
  if (!lstatSync(folder).isDirectory()) throw new Error('not a folder');
  for (const entry of readdirSync(folder, { withFileTypes: true }))
    (entry.isDirectory() ? removeFolder : unlinkSync)(folder + sep + entry.name);
  rmdirSync(folder);
}

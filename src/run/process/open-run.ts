import { existsSync, lstatSync, mkdtempSync, readdirSync, rmdirSync, rmSync, unlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, reasonOf } from '../../basics/messages.ts';
import { ignoresCase, realPath } from '../../basics/spelling.ts';
import { IS_WINDOWS, TEMPORARY_VARIABLE } from '../../basics/windows.ts';
import type { Scope } from '../../coverage/selection.ts';
import type { EngineChoice } from '../../instrument/instrument.ts';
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
  /** The words of what was measured, for reports to show. */
  command?: string[];
}

/** Makes the private folder of a new run. */
export function openRun(options: RunOptions): RunSettings {
  const { scope, engine, cache, perTest, layouts, builds, verbose, fromRunners } = options;
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(realPath(tmpdir()), 'dascov-'));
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
    if (IS_WINDOWS) sweep(dirname(folder));
    else writeLaunchers(settings);
    return settings;
  } catch (error) {
    if (folder) closeRun({ folder });
    throw new InputError(
      `cannot keep counters in ${tmpdir()}: ${reasonOf(error)}. Point ${TEMPORARY_VARIABLE} at a folder with room`,
    );
  }
}

/** Marks the folder of a run that is over, and could not be removed. */
const OVER = 'over';

export function closeRun({ folder }: Pick<RunSettings, 'folder'>): void {
  // A process that outlives the run may add a file while the folder goes, and Windows keeps one that is mapped.
  const steps = [
    () => removeFolder(folder),
    () => rmSync(folder, { recursive: true, force: true, maxRetries: IS_WINDOWS ? 0 : 3, retryDelay: 10 }),
    () => writeFileSync(join(folder, OVER), ''),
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

function sweep(temporary: string): void {
  for (const name of readdirSync(temporary)) {
    const folder = join(temporary, name);
    if (/^dascov-\w{6}$/.test(name) && existsSync(join(folder, OVER))) closeRun({ folder });
  }
}

/** Quicker than `rmSync`, which loads a module and looks at each file first. */
function removeFolder(folder: string): void {
  if (!lstatSync(folder).isDirectory()) throw new Error('not a folder');
  for (const entry of readdirSync(folder, { withFileTypes: true }))
    (entry.isDirectory() ? removeFolder : unlinkSync)(folder + sep + entry.name);
  rmdirSync(folder);
}

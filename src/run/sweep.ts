/** Removes what earlier runs left behind. */
import { lstatSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { readBytes } from '../basics/disk.ts';
import { RUN_FOLDER_NAME } from '../basics/folders.ts';
import { isBelow } from '../basics/paths.ts';
import { stateOfProcess } from '../basics/process-identity.ts';
import { removeOldLayouts } from '../instrument/layout/old-layouts.ts';
import { LAYOUTS_CACHE } from '../instrument/layout/saved.ts';
import type { Problem } from '../problems/problem.ts';
import { OVER_NAME, OWNER_NAME } from '../runtime/counters/run-folder.ts';
import { SETTINGS_FILE } from '../runtime/run-settings.ts';
import { instrumentedFolders, leftCounters } from './collect/framework-builds.ts';
import { closeRun } from './process/open-run.ts';

/** How long the folder of a killed run is kept for a run in its own project, which tells of its builds. */
const UNTOLD_MILLISECONDS = 30 * 24 * 3600_000;

/** Others can put a folder or a link of any name into the temporary folder. */
export function isOwnFolder(path: string): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return !!stats?.isDirectory() && (!process.getuid || stats.uid === process.getuid());
}

function isLeftOver(folder: string): boolean {
  if (!isOwnFolder(folder)) return false;
  return (
    !!readBytes(join(folder, OVER_NAME)) || stateOfProcess(String(readBytes(join(folder, OWNER_NAME)))) === 'ended'
  );
}

function runFolders(): string[] {
  const temporary = tmpdir();
  try {
    return readdirSync(temporary).flatMap((name) => (RUN_FOLDER_NAME.test(name) ? join(temporary, name) : []));
  } catch {
    return [];
  }
}

/** Returns a warning for each killed run of the project in `root` that left an instrumented build. */
export function sweepRunFolders(root?: string): Problem[] {
  return runFolders().flatMap((folder) => {
    try {
      return isLeftOver(folder) ? sweep(folder, root) : [];
    } catch {
      // Another run has just removed it.
      return [];
    }
  });
}

function sweep(folder: string, root: string | undefined): Problem[] {
  // A run that ended by itself has told of its builds.
  const builds = readBytes(join(folder, OVER_NAME)) ? [] : instrumentedFolders(folder);
  const isOurs =
    !!root && builds.length > 0 && [...builds, rootOfRun(folder) ?? root].some((path) => overlap(root, path));
  const waitsToBeTold = builds.length > 0 && !isOurs && Date.now() - lstatSync(folder).mtimeMs < UNTOLD_MILLISECONDS;
  if (!waitsToBeTold) closeRun({ folder });
  return isOurs ? [leftCounters('a run that was killed', builds, root)] : [];
}

function overlap(a: string, b: string): boolean {
  return a === b || isBelow(a, b) || isBelow(b, a);
}

function rootOfRun(folder: string): string | undefined {
  try {
    return JSON.parse(String(readBytes(join(folder, SETTINGS_FILE)))).scope.root;
  } catch {
    return undefined;
  }
}

export function sweepLayouts(root: string): void {
  for (let folder = root; folder !== dirname(folder); folder = dirname(folder))
    removeOldLayouts(join(folder, 'node_modules', LAYOUTS_CACHE));
}

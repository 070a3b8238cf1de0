/** Runs that are kept for a later `report`. Each is a saved run in a file of its own, so runs side by side need no lock. */
import { mkdirSync, readdirSync, rmSync, statSync, unlinkSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { readBytes, writeWhole } from '../basics/disk.ts';
import { errorCode, InputError, reasonOf } from '../basics/messages.ts';
import { checksum } from '../runtime/cache/checked-file.ts';
import { encodeRun, type KnownLayouts, RunDecoder } from '../saved/file.ts';
import { type KeptRun, savedRunOf } from '../saved/kept-run.ts';
import type { SavedRun } from '../saved/types.ts';
import { cacheFolder } from './cache-folder.ts';

const EXTENSION = '.dascov-run';
/** Roots that share a cache, and whose last runs are kept. */
const MOST_ROOTS = 200;

/** Returns nothing for a user without a cache. */
export function runsFolder(root: string, chosen: string | undefined): string | undefined {
  if (chosen) return resolve(chosen);
  const cache = cacheFolder(root);
  return cache && join(`${cache}-runs`, `${checksum(Buffer.from(root)).toString(36)}-${root.length}`);
}

export function keptRunsIn(folder: string | undefined): string[] {
  try {
    return folder ? readdirSync(folder).flatMap((name) => (name.endsWith(EXTENSION) ? join(folder, name) : [])) : [];
  } catch {
    return [];
  }
}

/** The name under which a run was announced, and then kept. */
export function idOfRun(path: string): string {
  return basename(path, EXTENSION);
}

/** Returns the reason if a run stays. */
export function forgetRuns(folder: string): string | undefined {
  let failure: string | undefined;
  for (const file of keptRunsIn(folder)) {
    try {
      unlinkSync(file);
    } catch (error) {
      if (errorCode(error) !== 'ENOENT') failure = reasonOf(error);
    }
  }
  return failure;
}

/** Returns the reason if it fails. */
export function keepRun(folder: string, id: string, run: KeptRun): string | undefined {
  const lines = Array.from(encodeRun(savedRunOf(run)), (line) => Buffer.from(line));
  try {
    mkdirSync(folder, { recursive: true });
    writeWhole(join(folder, id + EXTENSION), Buffer.concat(lines));
  } catch (error) {
    return reasonOf(error);
  }
  try {
    if (folder === runsFolder(run.options.scope.root, undefined)) forgetOldRoots(dirname(folder));
  } catch {
    // What stays only takes room.
  }
  return undefined;
}

function forgetOldRoots(parent: string): void {
  const folders = readdirSync(parent).map((name) => join(parent, name));
  if (folders.length <= MOST_ROOTS) return;
  const used = new Map(folders.map((folder) => [folder, statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? 0]));
  for (const [folder] of [...used].sort((a, b) => b[1] - a[1]).slice(MOST_ROOTS / 2)) {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function readRuns(path: string, layouts: KnownLayouts): SavedRun[] {
  const [name, advice] = [`the run in ${path}`, 'Run the tests again'];
  const bytes = readBytes(path) ?? Buffer.alloc(0);
  if (bytes.toString('latin1', 0, 11) === '{"version":')
    throw new InputError(`${name} is from another version of dascov. ${advice}`);
  const runs: SavedRun[] = [];
  const decoder = new RunDecoder(name, advice, { layouts, onRun: (run) => runs.push(run) });
  decoder.push(bytes);
  decoder.end();
  return runs;
}

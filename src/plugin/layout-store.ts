/** Keeps a build's layouts, and the files that could get no counters, until there is a place for them. */

import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { portableDigest } from '../basics/digest.ts';
import { makeFolders } from '../basics/folders.ts';
import { lockSync } from '../basics/lock.ts';
import { InputError, reasonOf } from '../basics/messages.ts';
import { isBelow, tidyPath } from '../basics/paths.ts';
import { removeOldLayouts } from '../instrument/layout/old-layouts.ts';
import {
  decodeLayouts,
  LAYOUTS_CACHE,
  LAYOUTS_FILE,
  type LostFile,
  type SavedLayout,
  type SavedLayouts,
} from '../instrument/layout/saved.ts';
import { finalOutputs } from '../instrument/page/output-folders.ts';
import { saveLayouts } from './instrument-file.ts';
import { announce, isStaging, noteOutput, type Outputs, privateFolder } from './outputs.ts';

export interface LayoutStore {
  keep(layout: SavedLayout): void;
  lose(file: string, why: string): void;
  /** It is said once the build has succeeded, so that it does not stand before the bundler's own errors. */
  warn(file: string, problem: string): void;
  /** Call it before the bundler writes to a folder, so that the run names that however the build ends. */
  willWrite(folder: string): void;
  /** Without a folder, the build is in memory. */
  save(folder: string | undefined): void;
  /** For a server that compiles on demand: from now on each layout is saved as it is made. */
  serve(): void;
}

function layoutsCache(base: string): string {
  for (let folder = base; folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, 'node_modules'))) return join(folder, 'node_modules', LAYOUTS_CACHE);
  }
  return join(base, 'node_modules', LAYOUTS_CACHE);
}

function digestOnDisk(file: string): string {
  return existsSync(file) ? portableDigest(readFileSync(file, 'utf8')) : '';
}

/** What other builds have left in a file of layouts, with paths from `base`. */
function earlierBuilds(path: string, base: string): Omit<Required<SavedLayouts>, 'base'> {
  try {
    if (existsSync(path)) {
      const earlier = decodeLayouts(path, readFileSync(path, 'utf8'));
      const moved = <Each extends { path: string }>(each: Each): Each => ({
        ...each,
        path: tidyPath(relative(base, resolve(dirname(path), earlier.base, each.path))),
      });
      return { files: earlier.files.map(moved), lost: (earlier.lost ?? []).map(moved) };
    }
  } catch (error) {
    // No run could read it either, so it is replaced.
    if (!(error instanceof InputError)) throw error;
  }
  return { files: [], lost: [] };
}

export function layoutStoreOf(base: string, selects: (file: string) => boolean, run?: Outputs): LayoutStore {
  /** By path. A file can be compiled in several ways, as for a page and for its server. */
  const layouts = new Map<string, SavedLayout[]>();
  const lost = new Map<string, LostFile>();
  const warnings = new Map<string, string>();
  const said = new Set<string>();
  const noted = new Set<string>();
  let isServing = !!run?.layouts;
  // A run says it once, at its end.
  let isAnnounced = !!run;
  let latest: SavedLayout | undefined;

  const pathOf = (file: string): string => tidyPath(relative(base, file));
  const tell = (): void => {
    if (!isAnnounced) announce();
    isAnnounced = true;
    for (const text of warnings.values()) {
      if (!said.has(text)) process.stderr.write(`dascov: ${text}\n`);
      said.add(text);
    }
    warnings.clear();
  };
  const saveLatest = (): void => {
    if (!isServing || !latest) return;
    try {
      if (run?.layouts) makeFolders(run.layouts);
    } catch {
      // The server has outlived its run.
      return;
    }
    saveLayouts(
      join(run?.layouts ?? layoutsCache(base), `dascov-layouts.${latest.counters}.json`),
      base,
      [latest],
      [...lost.values()],
    );
  };
  const saveIn = (folder: string): void => {
    const path = join(folder, LAYOUTS_FILE);
    const own = [...layouts.values()].flat();
    const counters = new Set(own.map((each) => each.counters));
    const isCurrent = (each: SavedLayout | LostFile): boolean => each.digest === digestOnDisk(resolve(base, each.path));
    const isOthers = (each: LostFile): boolean =>
      !layouts.has(each.path) && !lost.has(each.path) && selects(resolve(base, each.path));
    mkdirSync(folder, { recursive: true });
    const release = lockSync(path);
    try {
      const earlier = earlierBuilds(path, base);
      const files = [...own, ...earlier.files.filter((each) => !counters.has(each.counters) && isCurrent(each))];
      files.sort((a, b) => (a.counters < b.counters ? -1 : 1));
      saveLayouts(path, base, files, [...lost.values(), ...earlier.lost.filter(isOthers)].filter(isCurrent));
    } finally {
      release();
    }
  };
  const note = (folder: string): void => {
    if (!noted.has(folder)) noteOutput(run, folder);
    noted.add(folder);
  };
  const saveWithOutput = (folder: string): void => {
    note(folder);
    saveIn(folder);
  };
  const willWrite = (given: string): void => {
    if (layouts.size + lost.size === 0) return;
    const folder = privateFolder(base, resolve(given));
    const isStaged = isStaging(base, folder);
    if (isStaged) noteOutput(run, { project: base, since: performance.timeOrigin });
    if (!(isStaged && folder.includes('node_modules'))) note(folder);
  };
  const followOutput = (): void => {
    try {
      finalOutputs(base, performance.timeOrigin).forEach(saveWithOutput);
    } catch (error) {
      process.stderr.write(`dascov: cannot put ${LAYOUTS_FILE} with the build: ${reasonOf(error)}\n`);
    }
  };
  const warn: LayoutStore['warn'] = (file, problem) => {
    warnings.set(pathOf(file), `${pathOf(file)} ${problem}`);
    if (isServing) tell();
  };

  return {
    warn,
    willWrite,
    keep(layout) {
      const { path, digest, counters } = layout;
      const others = layouts.get(path)?.filter((each) => each.digest === digest && each.counters !== counters);
      layouts.set(path, [...(others ?? []), layout]);
      if (lost.has(path) && lost.get(path)?.digest !== digest) {
        lost.delete(path);
        warnings.delete(path);
      }
      latest = layout;
      saveLatest();
    },
    lose(file, why) {
      lost.set(pathOf(file), { path: pathOf(file), digest: digestOnDisk(file), why });
      warn(file, `is not instrumented: ${why}`);
      saveLatest();
    },
    save(given) {
      tell();
      if (run?.layouts || (run && layouts.size + lost.size === 0)) return;
      if (given) willWrite(given);
      const folder = given && privateFolder(base, resolve(given));
      const isStaged = !!folder && isStaging(base, folder);
      if (isStaged) process.off('exit', followOutput).on('exit', followOutput);
      if (folder && !(isStaged && folder.includes('node_modules'))) saveWithOutput(folder);
      // The run that makes a build must find its layouts, wherever it is put.
      if (!folder || isStaged || (process.env.DASCOV_RUN && !isBelow(base, folder))) saveIn(layoutsCache(base));
    },
    serve() {
      isServing = true;
      if (!run) removeOldLayouts(layoutsCache(base));
      tell();
    },
  };
}

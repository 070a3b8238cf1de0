/**
 * git can know a file as `Src/Café.js` while the disk, and so the coverage, has it in other case or with its accents
 * decomposed. macOS and Windows take both for one file. Its changed lines must not go unjudged for that.
 */

import { readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { listSome } from '../basics/messages.ts';
import { composed, isBelow, relativeToRoot } from '../basics/paths.ts';
import type { FileChange } from './types.ts';

/** The paths of coverage, relative to the root. */
type Known = ReadonlyMap<string, unknown>;

/** Returns a function that gives the names which differ from one only in case or accents, or else that name itself. */
function alikeAmong(names: () => Iterable<string>): (name: string) => string[] {
  const fold = (name: string): string => composed(name).toLowerCase();
  let byFolded: Map<string, string[]> | undefined;
  return (name) => {
    if (!byFolded) {
      byFolded = new Map();
      for (const each of names()) byFolded.set(fold(each), [...(byFolded.get(fold(each)) ?? []), each]);
    }
    const alike = byFolded.get(fold(name)) ?? [];
    return alike.includes(name) ? [name] : alike;
  };
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Returns a function that gives the files on disk that a path can mean, as their folders list them. */
function diskFinder(root: string): (path: string) => string[] {
  const listings = new Map<string, (name: string) => string[]>();
  const entriesLike = (folder: string, name: string): string[] => {
    const alike = listings.get(folder) ?? alikeAmong(() => entriesOf(folder));
    listings.set(folder, alike);
    return alike(name).map((entry) => join(folder, entry));
  };
  const find = (file: string): string[] =>
    file === root || file === dirname(file) || isBelow(file, root)
      ? [file]
      : find(dirname(file)).flatMap((folder) => entriesLike(folder, basename(file)));
  return (path) => find(resolve(root, path)).map((file) => relativeToRoot(root, file));
}

/** Returns a function that gives the names which a path can have in the coverage or, failing that, on disk. */
export function nameFinder(root: string, known: Known): (path: string) => string[] {
  const onDisk = diskFinder(root);
  const inCoverage = alikeAmong(() => known.keys());
  return (path) => {
    if (known.has(path)) return [path];
    const files = onDisk(path);
    if (files.length > 1) return files;
    const [file] = files;
    // A namesake that is another file on disk stays apart.
    const names = inCoverage(file ?? path).filter((name) => onDisk(name).every((other) => other === file));
    return names.length > 0 ? names : files;
  };
}

/** Gives changed files the names that the coverage has for them. `unclear` has a message for each that has several. */
export function withKnownNames(
  changes: readonly FileChange[],
  root: string,
  coverage: Known,
  baseline: Known = new Map(),
): { changes: FileChange[]; unclear: string[] } {
  const namesOf = nameFinder(root, coverage);
  const onDisk = diskFinder(root);
  const inBaseline = alikeAmong(() => baseline.keys());
  const present = new Set(changes.map(({ after }) => after));
  const former = new Set(changes.map(({ before }) => before));
  // The change itself tells files apart. Coverage that has a file under the name that it had before is just old.
  const isOtherFile = (name: string): boolean =>
    present.has(name) || (former.has(name) && !onDisk(name).includes(name));
  const unclear: string[] = [];

  const presentName = (path: string): string => {
    const names = namesOf(path).filter((name) => name === path || !isOtherFile(name));
    if (names.length > 1 && names.some((name) => coverage.has(name)))
      unclear.push(
        `the changed file ${path} could be any of ${listSome(names)}, which differ only in case or accents. Give it one name in git and on disk`,
      );
    return names.length === 1 ? names[0] : path;
  };
  const renamed = changes.map((change) => {
    const { before: given } = change;
    const after = change.after && presentName(change.after);
    // A namesake that the coverage still has, under another name than this file's, is another file.
    const isSameFile = (name: string): boolean => name === given || name === after || !coverage.has(name);
    const inBase = given ? inBaseline(given).filter(isSameFile) : [];
    const before = inBase.length === 1 ? inBase[0] : given === change.after ? after : given;
    return { ...change, before, after };
  });
  return { changes: renamed, unclear };
}

import { type Dirent, readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve, sep } from 'node:path';
import { realPath } from '../basics/spelling.ts';
import { IS_WINDOWS } from '../basics/windows.ts';
import { isNamedLikeSavedRun } from '../saved/file.ts';
import { knownByContent } from './by-content.ts';
import { mayBeIstanbulJson } from './istanbul/raw-files.ts';

export const STANDARD_INPUT = '-';

const TRACEFILE = /(?:\.(?:info|lcov)|^lcov(?:\.dat|\.txt)?|^(?:_coverage_report|coverage)\.dat)(?:\.gz)?$/i;
const ISTANBUL_JSON = /^coverage-final\.json(?:\.gz)?$/;

/**
 * Expands files, folders and globs into files, each once. `outputs` are real paths about to be written:
 * a search passes over them, or a second run would add up the first one's result again. `onPassedOver` hears of
 * tracefiles in other formats that a search left out although nothing was taken from their folder or one around it.
 */
export function findInputs(
  inputs: readonly string[],
  outputs: readonly string[] = [],
  onPassedOver?: (files: string[]) => void,
): { files: string[]; unmatched: string[] } {
  const files = new Map<string, string>();
  const unmatched: string[] = [];
  for (const input of inputs) {
    const found = input === STANDARD_INPUT ? [input] : expand(input, outputs, onPassedOver);
    const fresh = found.filter((file) => !outputs.includes(identity(file)));
    if (found.length === 0) unmatched.push(input);
    for (const file of fresh.length > 0 ? fresh : found) files.set(identity(file), files.get(identity(file)) ?? file);
  }
  return { files: [...files.values()], unmatched };
}

function identity(file: string): string {
  try {
    return realPath(file);
  } catch {
    return resolve(file);
  }
}

function kindOf(path: string): 'file' | 'folder' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}

function expand(input: string, outputs: readonly string[], onPassedOver?: (files: string[]) => void): string[] {
  const kind = kindOf(input);
  if (kind) return kind === 'folder' ? search([input], outputs, onPassedOver) : [input];
  if (!/[*?[{]/.test(input)) return [];
  const { globSync }: typeof import('tinyglobby') = createRequire(import.meta.url)('tinyglobby');
  const ignore = input.includes('node_modules') ? [] : ['**/node_modules/**'];
  const pattern = IS_WINDOWS ? input.replaceAll('\\', '/') : input;
  const matches = globSync(pattern, { dot: true, onlyFiles: false, expandDirectories: false, ignore }).sort();
  return search(matches, outputs, onPassedOver);
}

/** Saved runs are taken whatever else is found. */
function search(paths: string[], outputs: readonly string[], onPassedOver?: (files: string[]) => void): string[] {
  const folders = paths.filter((path) => kindOf(path) === 'folder');
  return [...folders.flatMap(savedRunsIn), ...searchOtherFormats(paths, outputs, onPassedOver)];
}

export function savedRunsIn(folder: string): string[] {
  return searchByContent(folder, (files) => files.filter(isNamedLikeSavedRun));
}

/**
 * A report is made from raw data, so JSON under other names counts only where no tracefile is found by its name.
 * The other formats say less, and are often the same run again, so they count only where neither is found.
 */
function searchOtherFormats(
  paths: string[],
  outputs: readonly string[],
  onPassedOver?: (files: string[]) => void,
): string[] {
  const isFresh = (file: string): boolean => !outputs.includes(identity(file));
  const folders = new Set(paths.filter((path) => kindOf(path) === 'folder'));
  const named = paths.flatMap((path) => (folders.has(path) ? searchFolder(path) : path));
  const byContent = (choose: Chooser): string[] => [...folders].flatMap((folder) => searchByContent(folder, choose));
  const found = named.some(isFresh) ? named : [...named, ...byContent((files) => files.filter(mayBeIstanbulJson))];
  const others = (): string[] => byContent((files) => knownByContent(files, isFresh));
  // A file that a glob matched may be in any format, and is not what a search of the folders found.
  const matched = new Set(paths);
  const searched = found.filter((file) => !matched.has(file) && isFresh(file));
  if (searched.length === 0) return [...found, ...others()];
  if (onPassedOver) {
    const homes = [...new Set(searched.map((file) => resolve(dirname(file)) + sep))];
    const apart = others().filter(
      (file) => !matched.has(file) && !homes.some((home) => resolve(file).startsWith(home)),
    );
    if (apart.length > 0) onPassedOver(apart);
  }
  return found;
}

function entriesOf(folder: string): Dirent[] {
  return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
}

function isSearched(entry: Dirent): boolean {
  return entry.isDirectory() && entry.name !== 'node_modules' && entry.name !== '.git';
}

/** Picks from the files of one folder. */
type Chooser = (files: string[]) => string[];

/** nyc keeps its notes on processes in `processinfo`, under the same names as their data. */
function searchByContent(folder: string, choose: Chooser): string[] {
  const entries = entriesOf(folder);
  const pathOf = ({ name }: Dirent): string => join(folder, name);
  const files = entries.filter(
    (entry) => entry.isFile() || (entry.isSymbolicLink() && kindOf(pathOf(entry)) === 'file'),
  );
  const below = entries.filter((entry) => isSearched(entry) && entry.name !== 'processinfo');
  return [...choose(files.map(pathOf)), ...below.flatMap((entry) => searchByContent(pathOf(entry), choose))];
}

/** Runners write the same run as LCOV and as JSON, so a folder's JSON counts only where it has no LCOV. */
function searchFolder(folder: string): string[] {
  const entries = entriesOf(folder);
  const named = (pattern: RegExp): string[] =>
    entries.filter((entry) => !entry.isDirectory() && pattern.test(entry.name)).map(({ name }) => join(folder, name));
  const tracefiles = named(TRACEFILE);
  const below = entries.filter(isSearched);
  return [
    ...(tracefiles.length > 0 ? tracefiles : named(ISTANBUL_JSON)),
    ...below.flatMap(({ name }) => searchFolder(join(folder, name))),
  ];
}

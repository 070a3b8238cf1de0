import { type Dirent, readdirSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { mayBeIstanbulJson } from './istanbul/raw-files.ts';

export const STANDARD_INPUT = '-';

const TRACEFILE = /(?:\.(?:info|lcov)|^lcov(?:\.dat|\.txt)?|^(?:_coverage_report|coverage)\.dat)(?:\.gz)?$/i;
const ISTANBUL_JSON = /^coverage-final\.json(?:\.gz)?$/;

/**
 * Expands files, folders and globs into files, each once. `outputs` are real paths about to be written:
 * a search passes over them, or a second run would add up the first one's result again.
 */
export function findInputs(
  inputs: readonly string[],
  outputs: readonly string[] = [],
): { files: string[]; unmatched: string[] } {
  const files = new Map<string, string>();
  const unmatched: string[] = [];
  for (const input of inputs) {
    const found = input === STANDARD_INPUT ? [input] : expand(input, outputs);
    const fresh = found.filter((file) => !outputs.includes(identity(file)));
    if (found.length === 0) unmatched.push(input);
    for (const file of fresh.length > 0 ? fresh : found) files.set(identity(file), files.get(identity(file)) ?? file);
  }
  return { files: [...files.values()], unmatched };
}

function identity(file: string): string {
  try {
    return realpathSync.native(file);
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

function expand(input: string, outputs: readonly string[]): string[] {
  const kind = kindOf(input);
  if (kind) return kind === 'folder' ? search([input], outputs) : [input];
  if (!/[*?[{]/.test(input)) return [];
  const { globSync }: typeof import('tinyglobby') = createRequire(import.meta.url)('tinyglobby');
  const ignore = input.includes('node_modules') ? [] : ['**/node_modules/**'];
  const pattern = process.platform === 'win32' ? input.replaceAll('\\', '/') : input;
  const matches = globSync(pattern, { dot: true, onlyFiles: false, expandDirectories: false, ignore }).sort();
  return search(matches, outputs);
}

/** A report is made from raw data, so JSON under other names counts only where no tracefile is found by its name. */
function search(paths: string[], outputs: readonly string[]): string[] {
  const named = paths.flatMap((path) => (kindOf(path) === 'folder' ? searchFolder(path) : path));
  if (named.some((file) => !outputs.includes(identity(file)))) return named;
  return [...named, ...paths.flatMap((path) => (kindOf(path) === 'folder' ? searchByContent(path) : []))];
}

function entriesOf(folder: string): Dirent[] {
  return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
}

function isSearched(entry: Dirent): boolean {
  return entry.isDirectory() && entry.name !== 'node_modules' && entry.name !== '.git';
}

/** nyc keeps its notes on processes in `processinfo`, under the same names as their data. */
function searchByContent(folder: string): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (isSearched(entry)) return entry.name === 'processinfo' ? [] : searchByContent(path);
    return kindOf(path) === 'file' && mayBeIstanbulJson(path) ? path : [];
  });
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

import { readdirSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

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
    const found = input === STANDARD_INPUT ? [input] : expand(input);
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

function expand(input: string): string[] {
  const kind = kindOf(input);
  if (kind) return kind === 'folder' ? searchFolder(input) : [input];
  if (!/[*?[{]/.test(input)) return [];
  const { globSync }: typeof import('tinyglobby') = createRequire(import.meta.url)('tinyglobby');
  const ignore = input.includes('node_modules') ? [] : ['**/node_modules/**'];
  const pattern = process.platform === 'win32' ? input.replaceAll('\\', '/') : input;
  const matches = globSync(pattern, { dot: true, onlyFiles: false, expandDirectories: false, ignore }).sort();
  return matches.flatMap((match) => (kindOf(match) === 'folder' ? searchFolder(match) : match));
}

/** Runners write the same run as LCOV and as JSON, so a folder's JSON counts only where it has no LCOV. */
function searchFolder(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  const named = (pattern: RegExp): string[] =>
    entries.filter((entry) => !entry.isDirectory() && pattern.test(entry.name)).map(({ name }) => join(folder, name));
  const tracefiles = named(TRACEFILE);
  const below = entries.filter(
    (entry) => entry.isDirectory() && entry.name !== 'node_modules' && entry.name !== '.git',
  );
  return [
    ...(tracefiles.length > 0 ? tracefiles : named(ISTANBUL_JSON)),
    ...below.flatMap(({ name }) => searchFolder(join(folder, name))),
  ];
}

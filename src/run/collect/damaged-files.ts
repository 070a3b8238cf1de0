/** A file of the run's folder that was deleted or emptied would otherwise look like one with nothing to tell. */
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { readLines } from '../../basics/json-lines.ts';
import { listSome } from '../../basics/messages.ts';
import { TEMPORARY_VARIABLE } from '../../basics/windows.ts';
import { LOG_NAME } from '../../problems/log.ts';
import { damaged, type Problem } from '../../problems/problem.ts';
import {
  AT_EXIT_ENDING,
  LIST_NAMES,
  LIST_START,
  PENDING_ENDING,
  THREADS_NAME,
  type ThreadFile,
} from '../../runtime/counters/run-folder.ts';
import { type RunSettings, SETTINGS_FILE } from '../../runtime/run-settings.ts';
import { TESTS_ENDING } from '../../runtime/tests/log.ts';

function startsWith(path: string, start: string): boolean {
  return readBytes(path)?.toString('utf8', 0, start.length) === start;
}

function isWholeList(folder: string, name: string): boolean {
  let isWhole = startsWith(join(folder, name), LIST_START);
  // The reader of the log tells of a broken line itself.
  if (name !== LOG_NAME) {
    readLines(folder, name, () => {
      isWhole = false;
    });
  }
  return isWhole;
}

function damagedThreadFiles({ folder, perTest }: RunSettings): string[] {
  const sizeOf = (name: string): number | undefined => statSync(join(folder, name), { throwIfNoEntry: false })?.size;
  const names = new Set<string>();
  for (const line of readLines<ThreadFile>(folder, THREADS_NAME)) {
    if (typeof line?.[0] !== 'string') return [THREADS_NAME];
    const [name, leastBytes] = line;
    // A thread that writes its counts at its exit replaces the one file by the other.
    const size = sizeOf(name) ?? sizeOf(name.replace(PENDING_ENDING, AT_EXIT_ENDING));
    if (size === undefined || size < leastBytes) names.add(name);
    const testLog = name.replace(/\.\w+$/, TESTS_ENDING);
    if (perTest && !startsWith(join(folder, testLog), '{"origin":')) names.add(testLog);
  }
  return [...names];
}

export function damagedFiles(folder: string, names: string[]): Problem {
  return damaged(
    `files in ${folder} were deleted or overwritten, so coverage may be missing: ${listSome(names)}. Keep the program from changing that folder, or point ${TEMPORARY_VARIABLE} elsewhere`,
  );
}

export function nameDamagedFiles(settings: RunSettings, problems: Problem[]): void {
  const { folder } = settings;
  // The reader of the counters tells of this.
  if (!existsSync(folder)) return;
  const names = [...LIST_NAMES.filter((name) => !isWholeList(folder, name)), ...damagedThreadFiles(settings)];
  // A process that finds no settings runs unmeasured.
  if (String(readBytes(join(folder, SETTINGS_FILE))) !== JSON.stringify(settings)) names.push(SETTINGS_FILE);
  if (names.length > 0) problems.push(damagedFiles(folder, names));
}

/** Finds out whether a word names a program. */

import { dirname, join } from 'node:path';
import { findProgram, isPath, programAt } from '../../basics/programs.ts';

/** The program of that name in a `node_modules/.bin` at or above the current folder. */
export function localProgram(word: string): string | undefined {
  if (isPath(word)) return /(?:^|[/\\])node_modules[/\\]\.bin[/\\]/.test(word) && programAt(word) ? word : undefined;
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    const path = join(folder, 'node_modules', '.bin', word);
    if (programAt(path)) return path;
    if (folder === dirname(folder)) return undefined;
  }
}

/** Whether a shell could start it. */
export function isRunnable(word: string): boolean {
  return word !== '-' && !!findProgram(word);
}

/** Whether a word is the name of a well-known test runner, or of what starts one. */
export function isRunnerName(word: string): boolean {
  return /^(?:jest|vitest|_?mocha|ava|tape?|uvu|jasmine|qunit|karma|playwright|cypress|cucumber-js|tsx|ts-node|turbo|nx|bun|deno)$/.test(
    word,
  );
}

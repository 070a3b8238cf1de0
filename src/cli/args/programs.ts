/** Finds out whether a word names a program. */

import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

const ENDINGS = process.platform === 'win32' ? ['.exe', '.cmd', '.bat', ''] : [''];

function isExecutable(path: string): boolean {
  return ENDINGS.some((ending) => {
    try {
      if (!statSync(path + ending, { throwIfNoEntry: false })?.isFile()) return false;
      accessSync(path + ending, constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

function isPath(word: string): boolean {
  return /[/\\]/.test(word);
}

/** The program of that name in a `node_modules/.bin` at or above the current folder. */
export function localProgram(word: string): string | undefined {
  if (isPath(word)) return /(?:^|[/\\])node_modules[/\\]\.bin[/\\]/.test(word) && isExecutable(word) ? word : undefined;
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    const path = join(folder, 'node_modules', '.bin', word);
    if (isExecutable(path)) return path;
    if (folder === dirname(folder)) return undefined;
  }
}

/** Whether a shell could start it. */
export function isRunnable(word: string): boolean {
  if (isPath(word)) return isExecutable(word);
  return (
    word !== '-' &&
    (process.env.PATH ?? '').split(delimiter).some((folder) => !!folder && isExecutable(join(folder, word)))
  );
}

/** Whether a word is the name of a well-known test runner, or of what starts one. */
export function isRunnerName(word: string): boolean {
  return /^(?:jest|vitest|_?mocha|ava|tape?|uvu|jasmine|qunit|karma|playwright|cypress|cucumber-js|tsx|ts-node|turbo|nx|bun|deno)$/.test(
    word,
  );
}

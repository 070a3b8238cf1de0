/** Finds out whether a word names a program. */

import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { readJson } from '../../settings/json-file.ts';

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

/** The nearest package.json at or above a folder. */
export function packageScripts(
  folder = process.cwd(),
): { folder: string; scripts: Record<string, string | undefined> } | undefined {
  if (!existsSync(join(folder, 'package.json')))
    return folder === dirname(folder) ? undefined : packageScripts(dirname(folder));
  const scripts = Object.entries(readJson(folder, 'package.json')?.scripts ?? {}).filter(
    ([, line]) => typeof line === 'string',
  );
  return { folder, scripts: Object.assign(Object.create(null), Object.fromEntries(scripts)) };
}

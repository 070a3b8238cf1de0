/** Finds programs as a shell does. */
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { IS_WINDOWS, programFiles } from './windows.ts';

export function isPath(word: string): boolean {
  return /[/\\]/.test(word);
}

/** The file that runs when a path is given as a command. */
export function programAt(path: string): string | undefined {
  return programFiles(path).find((file) => {
    try {
      if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return false;
      accessSync(file, constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

export function findProgram(word: string): string | undefined {
  if (isPath(word)) return programAt(word);
  const listed = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  for (const folder of IS_WINDOWS ? ['.', ...listed.map((each) => each.replaceAll('"', ''))] : listed) {
    const found = programAt(join(folder, word));
    if (found) return found;
  }
  return undefined;
}

import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The nearest folder, at or above this one, that has a `.git`. */
export function checkoutAround(folder: string): string | undefined {
  if (existsSync(join(folder, '.git'))) return folder;
  return folder === dirname(folder) ? undefined : checkoutAround(dirname(folder));
}

/** The same, but past submodules. */
export function repositoryAround(folder: string): string | undefined {
  const top = checkoutAround(folder);
  const link = top && join(top, '.git');
  const isSubmodule = link && statSync(link).isFile() && /[\\/]modules[\\/]/.test(readFileSync(link, 'utf8'));
  return (top && isSubmodule && repositoryAround(dirname(top))) || top;
}

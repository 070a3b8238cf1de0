/** Tells the files that a run made for its own use from those of the project. */

import { type Stats, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { isBelow, relativeToRoot } from '../../basics/paths.ts';

const TEMPORARY_NAME = /(?:^|[^a-z])(?:te?mp|sandbox|scratch)(?![a-z])/i;
const BUILD_NAME = /(?:^|\/)(?:dist|build|lib|out|cjs|esm)(?:\/|$)/;

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function hasTemporaryName(root: string, folder: string): boolean {
  return TEMPORARY_NAME.test(relativeToRoot(root, folder));
}

/**
 * Returns a test of whether a file below the root was written or deleted since `began`, in a folder that is named as
 * temporary, is gone, or is new and no build's.
 */
export function temporaryTest(root: string, began: number): (file: string) => boolean {
  const known = new Map<string, boolean>();
  const isNew = (folder: string): boolean => folder !== root && (statOf(folder)?.birthtimeMs ?? began) >= began;
  const outermostNew = (folder: string): string => (isNew(dirname(folder)) ? outermostNew(dirname(folder)) : folder);
  const isTemporary = (folder: string): boolean => {
    if (folder === root || !isBelow(root, folder)) return false;
    if (hasTemporaryName(root, folder) || !statOf(folder)) return true;
    return isNew(folder) && !BUILD_NAME.test(relativeToRoot(root, outermostNew(folder)));
  };
  return (file) => {
    const folder = dirname(file);
    if (!known.has(folder)) known.set(folder, isTemporary(folder));
    // A copy can keep its original's time of modification, but not that of its last change of status.
    return !!known.get(folder) && (statOf(file)?.ctimeMs ?? began) >= began;
  };
}

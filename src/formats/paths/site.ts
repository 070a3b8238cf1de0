/** What is known of where a tracefile belongs before its paths are seen. Folders end in a slash, and the root is ''. */

import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { isBelow, relativeToRoot } from '../../basics/paths.ts';
import { realPath } from '../../basics/spelling.ts';
import type { Tree } from './tree.ts';

export interface Site {
  tree: Tree;
  /** The root, or the folder of `--place`. No other is searched. */
  base: string;
  /** The tracefile's folder and those around it, below the root and innermost first. */
  around: readonly string[];
}

/** Where a path belongs: a file, or the folders that fit equally. */
export type Spot = string | { tied: readonly string[] };

export function foldersAround(root: string, input: string): string[] {
  const home = dirname(input);
  if (!existsSync(home)) return [];
  const folders: string[] = [];
  for (let folder = realPath(home); folder !== root && isBelow(root, folder); folder = dirname(folder))
    folders.push(`${relativeToRoot(root, folder)}/`);
  return folders;
}

/** Keeps the items that score highest by the first measure, of those the highest by the next, and so on. */
export function best<T>(items: readonly T[], ...measures: ((item: T) => number | boolean)[]): readonly T[] {
  return measures.reduce((left, measure) => {
    if (left.length < 2) return left;
    const scores = left.map((item) => Number(measure(item)));
    const top = scores.reduce((a, b) => Math.max(a, b));
    return left.filter((_, i) => scores[i] === top);
  }, items);
}

/** Higher for a folder closer around the tracefile, and 0 for one that is not around it. */
export function closeness({ around }: Site, folder: string): number {
  return around.includes(folder) ? folder.length : 0;
}

/** Finds the one name that a file has in reports, whatever a tracefile called it. */
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isAnchored, pathBelow, relativeToRoot, tidyPath } from '../coverage/paths.ts';

/** Returns the function from a tidy path of one tracefile to its root-relative path. */
export function placer(
  root: string,
  tracefile: string | undefined,
  paths: readonly string[],
): (path: string) => string {
  const tidyRoot = tidyPath(root);
  const relative = paths.filter((path) => !isAnchored(path));
  const home = tracefile === undefined ? undefined : packageOf(root, tracefile, relative);
  const realFolders = new Map<string, string>();
  return (path) => {
    if (!isAnchored(path)) return home?.holds(path) ? relativeToRoot(root, join(home.folder, path)) : path;
    // The root is a real path, and the producer may have reached it through a link.
    return pathBelow(tidyRoot, path) || pathBelow(tidyRoot, withRealFolder(path, realFolders)) || path;
  };
}

function withRealFolder(path: string, known: Map<string, string>): string {
  const cut = path.lastIndexOf('/');
  const folder = path.slice(0, cut);
  if (cut <= 0 || !/^(?:\/[^/]|[A-Z]:)/.test(path)) return path;
  if (!known.has(folder)) known.set(folder, existsSync(folder) ? tidyPath(realpathSync.native(folder)) : folder);
  return known.get(folder) + path.slice(cut);
}

/** The folder above a tracefile that its relative paths start from, where that is not the root. */
function packageOf(
  root: string,
  tracefile: string,
  paths: string[],
): { folder: string; holds(path: string): boolean } | undefined {
  const atRoot = (path: string): boolean => existsSync(join(root, path));
  for (const folder of foldersAround(root, tracefile)) {
    const names = new Set(['..', ...namesIn(folder)]);
    const here = (path: string): boolean => names.has(path.split('/', 1)[0]) && existsSync(join(folder, path));
    if (!paths.some((path) => here(path) && !atRoot(path))) continue;
    // Where no path speaks for the root, those that exist in both places, or in neither, go with the rest.
    const mixed = paths.some((path) => !here(path) && atRoot(path));
    return { folder, holds: (path) => !mixed || (here(path) && !atRoot(path)) };
  }
  return undefined;
}

function foldersAround(root: string, tracefile: string): string[] {
  const start = realpathSync.native(dirname(resolve(tracefile)));
  const inRoot = (folder: string): boolean => pathBelow(tidyPath(root), tidyPath(folder)) !== undefined;
  if (!inRoot(start)) return [];
  const folders: string[] = [];
  for (let folder = start; folder !== root && inRoot(folder); folder = dirname(folder)) folders.push(folder);
  return folders;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Lists a project's files, as git would see them. */
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import type { Ignore } from 'ignore';
import { existsSync, readBytes, readdirSync } from './disk.ts';
import { isBelow, tidyPath } from './paths.ts';

interface IgnoreFile {
  folder: string;
  rules: Ignore;
}

interface Listeners {
  onError?(folder: string, error: unknown): void;
  /** Links are not followed. */
  onLink?(path: string): void;
}

/** The files under the root, but for node_modules and, unless `all` are wanted, hidden folders and what git ignores. */
export function filesBelow(
  root: string,
  isSource: (file: string) => boolean,
  all?: 'all',
  { onError, onLink }: Listeners = {},
): string[] {
  const files: string[] = [];
  const visit = (folder: string, above: IgnoreFile[]): void => {
    const ignoreFiles = all ? [] : [...above, ...readIgnoreFile(folder)];
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const path = join(folder, entry.name);
        const isFolder = entry.isDirectory();
        const wanted = isFolder
          ? entry.name !== 'node_modules' && (all ? entry.name !== '.git' : entry.name[0] !== '.')
          : entry.isFile() && isSource(path);
        if (onLink && entry.isSymbolicLink() && !isIgnored(path, true, ignoreFiles)) onLink(path);
        if (!wanted || isIgnored(path, isFolder, ignoreFiles)) continue;
        if (isFolder) visit(path, ignoreFiles);
        else files.push(path);
      }
    } catch (error) {
      onError?.(folder, error);
    }
  };
  // A root that is itself ignored was still asked for.
  visit(
    root,
    foldersAbove(root)
      .flatMap(readIgnoreFile)
      .filter((file) => !isIgnored(root, true, [file])),
  );
  return files;
}

/** The folders from the top of the git repository down to the root's parent. */
function foldersAbove(root: string): string[] {
  const folders: string[] = [];
  for (let folder = root; !existsSync(join(folder, '.git')); folder = dirname(folder)) {
    if (folder === dirname(folder)) return [];
    folders.unshift(dirname(folder));
  }
  return folders;
}

function readIgnoreFile(folder: string): IgnoreFile[] {
  const path = join(folder, '.gitignore');
  if (!existsSync(path)) return [];
  const ignore: (options: { ignorecase: boolean }) => Ignore = createRequire(import.meta.url)('ignore');
  return [{ folder, rules: ignore({ ignorecase: false }).add(String(readBytes(path) ?? '')) }];
}

/** The deepest .gitignore that speaks of a path decides. */
function isIgnored(path: string, isFolder: boolean, ignoreFiles: IgnoreFile[]): boolean {
  for (const { folder, rules } of ignoreFiles.toReversed()) {
    const { ignored, unignored } = rules.test(tidyPath(relative(folder, path)) + (isFolder ? '/' : ''));
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** Returns a function that gives the nearest folder with a package.json, from a folder upward, or else the root. */
export function packageFinder(root: string): (folder: string) => string {
  const known = new Map<string, string>();
  const packageOf = (folder: string): string => {
    const found =
      known.get(folder) ??
      (!isBelow(root, folder) || existsSync(join(folder, 'package.json')) ? folder : packageOf(dirname(folder)));
    known.set(folder, found);
    return found;
  };
  return packageOf;
}

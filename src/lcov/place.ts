/** Finds the one name that a file has in reports, whatever a tracefile called it. */
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isAnchored, pathBelow, relativeToRoot, tidyPath } from '../coverage/paths.ts';

/** Places the tidy paths of the tracefiles in one folder. */
export class Placer {
  readonly home: string | undefined;
  private readonly root: string;
  private readonly tidyRoot: string;
  private readonly realFolders = new Map<string, string>();
  /** `home` and the folders around it, below the root and innermost first. */
  private readonly around: string[];
  /** What a path that starts from one of them can start with. */
  private readonly names: Set<string>;

  constructor(root: string, home: string | undefined) {
    this.home = home;
    this.root = root;
    this.tidyRoot = tidyPath(root);
    this.around = home === undefined ? [] : foldersAround(root, home);
    this.names = new Set(this.around.flatMap((folder) => ['..', ...namesIn(folder)]));
  }

  /** Returns nothing for a path that may start from the tracefile's package: `together` settles those. */
  alone(path: string): string | undefined {
    if (!isAnchored(path)) return this.names.size > 0 && this.names.has(path.split('/', 1)[0]) ? undefined : path;
    // The root is a real path, and the producer may have reached it through a link.
    return pathBelow(this.tidyRoot, path) || pathBelow(this.tidyRoot, withRealFolder(path, this.realFolders)) || path;
  }

  together(paths: readonly string[]): string[] {
    const atRoot = paths.map((path) => existsSync(join(this.root, path)));
    for (const folder of this.around) {
      const here = paths.map((path) => existsSync(join(folder, path)));
      if (!paths.some((_, i) => here[i] && !atRoot[i])) continue;
      // Where no path speaks for the root, those that exist in both places, or in neither, go with the rest.
      const mixed = paths.some((_, i) => atRoot[i] && !here[i]);
      return paths.map((path, i) =>
        !mixed || (here[i] && !atRoot[i]) ? relativeToRoot(this.root, join(folder, path)) : path,
      );
    }
    return [...paths];
  }
}

function withRealFolder(path: string, known: Map<string, string>): string {
  const cut = path.lastIndexOf('/');
  const folder = path.slice(0, cut);
  if (cut <= 0 || !/^(?:\/[^/]|[A-Z]:)/.test(path)) return path;
  if (!known.has(folder)) known.set(folder, existsSync(folder) ? tidyPath(realpathSync.native(folder)) : folder);
  return known.get(folder) + path.slice(cut);
}

function foldersAround(root: string, home: string): string[] {
  if (!existsSync(home)) return [];
  const start = realpathSync.native(home);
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

/** Finds the one name that a file has in reports, whatever a tracefile called it. */
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isAnchored, isBelow, pathBelow, relativeToRoot, tidyPath } from '../basics/paths.ts';

/** Where a relative path exists: this bit for the root, and one above it for each folder around the tracefile. */
const AT_ROOT = 1;
const MOST_FOLDERS = 30;

/** Places the tidy paths of the tracefiles in one folder, one tracefile after another. */
export class Placer {
  readonly home: string | undefined;
  private readonly root: string;
  private readonly tidyRoot: string;
  private readonly realFolders = new Map<string, string>();
  /** `home` and the folders around it, below the root and innermost first. */
  private readonly around: string[];
  /** What a path that starts from one of them can start with. */
  private readonly names: Set<string>;
  private readonly found = new Map<string, number>();
  /** Where the paths of the tracefile in hand were found. */
  private readonly evidence = new Set<number>();

  constructor(root: string, home: string | undefined) {
    this.home = home;
    this.root = root;
    this.tidyRoot = tidyPath(root);
    this.around = home === undefined ? [] : foldersAround(root, home).slice(-MOST_FOLDERS);
    this.names = new Set(this.around.flatMap((folder) => ['..', ...namesIn(folder)]));
  }

  /** Returns nothing for a path that exists both under the root and in the tracefile's package, or in neither. */
  alone(path: string): string | undefined {
    // The root is a real path, and the producer may have reached it through a link.
    if (isAnchored(path))
      return pathBelow(this.tidyRoot, path) || pathBelow(this.tidyRoot, withRealFolder(path, this.realFolders)) || path;
    if (this.names.size === 0 || !this.names.has(path.split('/', 1)[0])) return path;
    const places = this.found.get(path) ?? this.find(path);
    this.evidence.add(places);
    if (places === AT_ROOT) return path;
    return places === 0 || places & AT_ROOT ? undefined : this.inInnermost(places, path);
  }

  /** Ends a tracefile. What `alone` left open goes with the other paths, unless some of them speak for the root. */
  together(paths: readonly string[]): string[] {
    const evidence = [...this.evidence];
    this.evidence.clear();
    const packages = evidence.reduce((all, places) => (places & AT_ROOT ? all : all | places), 0);
    const innermost = packages & -packages;
    if (!innermost || evidence.some((places) => places & AT_ROOT && !(places & innermost))) return [...paths];
    return paths.map((path) => this.inInnermost(innermost, path));
  }

  private find(path: string): number {
    const folders = [this.root, ...this.around];
    const places = folders.reduce((bits, folder, i) => (existsSync(join(folder, path)) ? bits | (1 << i) : bits), 0);
    this.found.set(path, places);
    return places;
  }

  private inInnermost(places: number, path: string): string {
    return relativeToRoot(this.root, join(this.around[30 - Math.clz32(places & -places)], path));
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
  const folders: string[] = [];
  for (let folder = start; folder !== root && isBelow(root, folder); folder = dirname(folder)) folders.push(folder);
  return folders;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

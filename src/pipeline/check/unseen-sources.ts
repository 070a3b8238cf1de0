/**
 * The source files that `--all` would add. Only a file's contents tell whether it has code, and a project may have
 * thousands that never loaded. So their paths are grouped first, and a long list is only sampled.
 */

import { posix } from 'node:path';
import { compareText } from '../../coverage/model.ts';
import { manifestFinder } from '../../report/groups.ts';
import { MOST_NAMED, type UnseenList, type UnseenPlace, type UnseenSources } from '../../report/unseen.ts';

/** Up to this many files are all parsed, and their number is exact. */
const MOST_PARSED = 200;

type Kind = 'packages' | 'folders' | 'files';

/** `candidates` are the paths that `--all` would read, and `isAdded` says whether it would then count one. */
export function unseenSources(
  root: string,
  measured: Iterable<string>,
  candidates: readonly string[],
  isAdded: (path: string) => boolean,
): UnseenSources | undefined {
  const isExact = candidates.length <= MOST_PARSED;
  const groups = grouped(root, measured, isExact ? candidates.filter(isAdded) : candidates);
  let total = 0;
  const listOf = (kind: Kind, mostChecked: number): UnseenList => {
    // The largest come first.
    const sorted = [...groups[kind]].sort(([a, x], [b, y]) => y.length - x.length || compareText(a, b));
    const places: UnseenPlace[] = [];
    for (const [path, files] of sorted) {
      if (!isExact && places.length < mostChecked && !files.some(isAdded)) continue;
      places.push({ path, files: files.length });
      total += files.length;
    }
    return { named: places.slice(0, mostChecked), count: places.length };
  };
  const packages = listOf('packages', Infinity);
  const folders = listOf('folders', MOST_NAMED);
  const files = listOf('files', MOST_NAMED);
  return total > 0 ? { packages, folders, files, total, isExact } : undefined;
}

/** `a/b/c.js` lies in `a` and `a/b`. */
function foldersOf(path: string): string[] {
  const steps = posix.dirname(path).split('/');
  return steps.flatMap((step, at) => (step === '.' || step === '..' ? [] : steps.slice(0, at + 1).join('/')));
}

/** Each file goes by the outermost package around it that has no measured file, or else by such a folder. */
function grouped(
  root: string,
  measured: Iterable<string>,
  paths: readonly string[],
): Record<Kind, Map<string, string[]>> {
  const seen = new Set([...measured].flatMap(foldersOf));
  const hasManifest = manifestFinder(root);
  const groups: Record<Kind, Map<string, string[]>> = { packages: new Map(), folders: new Map(), files: new Map() };
  for (const path of paths) {
    const absent = foldersOf(path).filter((folder) => !seen.has(folder));
    const home = absent.find(hasManifest);
    const group = home ? groups.packages : absent.length > 0 ? groups.folders : groups.files;
    const name = absent.length > 0 ? `${home ?? absent[0]}/` : path;
    if (!group.has(name)) group.set(name, []);
    group.get(name)?.push(path);
  }
  // The only file of a folder says more than the folder does.
  const folders = [...groups.folders].map(([name, files]): [string, string[]] => [
    files.length === 1 ? files[0] : name,
    files,
  ]);
  return { ...groups, folders: new Map(folders) };
}

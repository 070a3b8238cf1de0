/** Gives a file one spelling, where the disk takes several: other case, short names, decomposed accents. */
import { basename, dirname, sep } from 'node:path';
import { existsSync, readdirSync, realpathSync } from './disk.ts';

const listings = new Map<string, Set<string>>();

/** On Windows, `path.join` calls methods of arrays that a program may have stubbed. */
function below(folder: string, name: string): string {
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}

function inOtherCase(name: string): string {
  return name === name.toUpperCase() ? name.toLowerCase() : name.toUpperCase();
}

function listAnew(folder: string): Set<string> {
  let names: string[] = [];
  try {
    names = readdirSync(folder);
  } catch {
    // A folder may be open to pass through, and not to list.
  }
  return listings.set(folder, new Set(names)).get(folder) as Set<string>;
}

/** Whether a folder finds its entries in any case. macOS and Linux can do either, folder by folder. */
export function ignoresCase(folder: string): boolean {
  const names = listAnew(folder);
  const other = [...names].map(inOtherCase).find((name) => !names.has(name));
  return !!other && existsSync(below(folder, other));
}

/** The entry of a listing that a name stands for, on a disk that ignores case. */
export function entryLike(name: string, names: ReadonlySet<string>): string | undefined {
  const folded = (text: string): string => text.normalize().toLowerCase();
  const wanted = folded(name);
  return names.has(name) ? name : [...names].find((each) => folded(each) === wanted);
}

function asListed(path: string): string {
  const [folder, name] = [dirname(path), basename(path)];
  if (folder === path) return path.replace(/^[a-z]:/, (drive) => drive.toUpperCase());
  if (!existsSync(below(folder, inOtherCase(name)))) return path;
  const listed = listings.get(folder)?.has(name) ? name : entryLike(name, listAnew(folder));
  return below(asListed(folder), listed ?? name);
}

/** A path with links followed, and each step as its folder lists it. Throws if it leads nowhere. */
export function realPath(path: string): string {
  try {
    return asListed(realpathSync.native(path));
  } catch (error) {
    // Windows cannot tell the final path on some RAM disks and network drives.
    if (!existsSync(path)) throw error;
    return asListed(realpathSync(path));
  }
}

const spellings = new Map<string, string>();

/** The same, remembered, and also for a path that does not exist. */
export function spelled(path: string): string {
  let known = spellings.get(path);
  if (known) return known;
  if (existsSync(path)) known = realPath(path);
  else known = dirname(path) === path ? path : below(spelled(dirname(path)), basename(path));
  spellings.set(path, known);
  return known;
}

/** The content of a whole checkout, as git names it, so that two of them can be compared without their commits. */
import { lstatSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isBelow, relativeToRoot } from '../basics/paths.ts';
import { type Base, git, submoduleFolders, submodulesOf, tryGit } from './git.ts';

type Snapshot = Record<string, string>;

/** `top` is the top folder of the repository, and paths start from `root`. */
function pathsFrom(top: string, root: string): (path: string) => string {
  return top === root ? (path) => path : (path) => relativeToRoot(root, join(top, path));
}

function records(output: string): string[] {
  return output.split('\0').slice(0, -1);
}

/** Each record is `<three fields>\t<path>`, and `field` is the place of the content's name. */
function listed(output: string, field: number, place: (path: string) => string): Snapshot {
  const snapshot: Snapshot = Object.create(null);
  for (const record of records(output)) {
    const tab = record.indexOf('\t');
    snapshot[place(record.slice(tab + 1))] = record.slice(0, tab).split(' ')[field].slice(0, 12);
  }
  return snapshot;
}

export function topOf(root: string): string | undefined {
  try {
    return tryGit(['rev-parse', '--show-toplevel'], { cwd: root }).output?.replace(/\n$/, '');
  } catch {
    return undefined;
  }
}

/** The working tree, with the files that git does not track yet, and without those that `isOutput` names. */
export function snapshotOfTree(top: string, root: string, isOutput: (path: string) => boolean): Snapshot {
  const place = pathsFrom(top, root);
  const snapshot = listed(git(['ls-files', '-z', '--stage'], { cwd: top }), 1, place);
  const flags = ['-z', '--modified', '--others', '--exclude-standard', '--exclude=node_modules'];
  const hashed: string[] = [];
  for (const path of new Set(records(git(['ls-files', ...flags], { cwd: top })))) {
    const stats = isOutput(place(path)) ? undefined : lstatSync(join(top, path), { throwIfNoEntry: false });
    if (!stats) delete snapshot[place(path)];
    else if (stats.isFile() && !/^"|[\r\n]/.test(path)) hashed.push(path);
    else snapshot[place(path)] = `changed at ${stats.mtimeMs}`;
  }
  const names = hashed.length > 0 ? git(['hash-object', '--stdin-paths'], { cwd: top, input: hashed.join('\n') }) : '';
  for (const [i, name] of names.split('\n').slice(0, -1).entries()) snapshot[place(hashed[i])] = name.slice(0, 12);
  for (const path of submoduleFolders(top)) {
    delete snapshot[place(path)];
    Object.assign(snapshot, snapshotOfTree(join(top, path), root, isOutput));
  }
  return without(snapshot, isOutput);
}

export function snapshotOfBase({ top, commit }: Base, root: string, isOutput: (path: string) => boolean): Snapshot {
  const snapshot = listed(git(['ls-tree', '-r', '-z', commit], { cwd: top }), 2, pathsFrom(top, root));
  for (const inner of submodulesOf({ top, commit })) {
    delete snapshot[relativeToRoot(root, inner.top)];
    Object.assign(snapshot, snapshotOfBase(inner, root, isOutput));
  }
  return without(snapshot, isOutput);
}

function without(snapshot: Snapshot, isOutput: (path: string) => boolean): Snapshot {
  for (const path in snapshot) if (isOutput(path)) delete snapshot[path];
  return snapshot;
}

/** Returns nothing for a file that the base lacks. */
export function textAtBase(base: Base, root: string, path: string): string | undefined {
  const file = resolve(root, path);
  const inner = submodulesOf(base).find(({ top }) => isBelow(top, file));
  if (inner) return textAtBase(inner, root, path);
  return tryGit(['cat-file', 'blob', `${base.commit}:${relativeToRoot(base.top, file)}`], { cwd: base.top }).output;
}

import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { relativeToRoot } from '../basics/paths.ts';
import { nameFinder } from './disk-names.ts';
import type { FileChange } from './types.ts';

const MOST_TRIED = 20_000;

/** Makes the paths of changes relative to the root, from `base` and without their first `strip` steps. */
export function rebase(changes: FileChange[], root: string, base: string, strip: 0 | 1): FileChange[] {
  const move = (path: string | undefined): string | undefined =>
    path && relativeToRoot(root, resolve(base, strip ? path.slice(path.indexOf('/') + 1) : path));
  return changes.map((change) => ({ ...change, before: move(change.before), after: move(change.after) }));
}

/**
 * A diff does not say what its paths start from: the repository or the root, with a prefix such as `b/` or
 * without. The reading under which most of its files are known wins, and of equals, git's usual one.
 */
export function placeChanges(
  changes: FileChange[],
  root: string,
  measured: ReadonlyMap<string, unknown>,
): FileChange[] {
  const folders = [root];
  for (let folder = root; folder !== dirname(folder) && !existsSync(join(folder, '.git')); ) {
    folder = dirname(folder);
    folders.push(folder);
  }
  const top = folders[folders.length - 1];
  const bases = existsSync(join(top, '.git')) ? [top, ...folders] : folders;
  const prefixed = changes.every(
    ({ before, after }) => before !== after && /^[abciow12]\//.test(after ?? before ?? ''),
  );
  const namesOf = nameFinder(root, measured);
  const isKnown = ({ after }: FileChange): boolean =>
    !!after && (measured.has(after) || existsSync(resolve(root, after)) || namesOf(after).length > 0);
  const readings = (prefixed ? ([1] as const) : ([0, 1] as const)).flatMap((strip) =>
    [...new Set(bases)].map((base) => ({ base, strip })),
  );
  const sample = changes.filter((_, at) => at % Math.ceil(changes.length / MOST_TRIED) === 0);
  const scores = readings.map(({ base, strip }) => rebase(sample, root, base, strip).filter(isKnown).length);
  const { base, strip } = readings[scores.indexOf(Math.max(...scores))];
  return rebase(changes, root, base, strip);
}

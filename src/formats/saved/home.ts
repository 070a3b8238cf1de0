/**
 * Finds the folder that was a saved run's root. All of its paths start there, so they move together:
 *
 *     saved in packages/a, read at the top:   src/a.js   is   packages/a/src/a.js
 *
 * Packages often have files of the same names, so the digests of the sources decide first.
 */
import { composed, tidyPath } from '../../basics/paths.ts';
import type { SavedFile } from '../../saved/types.ts';
import { best, closeness, type Site } from '../paths/site.ts';

/** So many of a run's files are looked for. */
const SAMPLE = 24;

type Source = Pick<SavedFile, 'path' | 'digest'>;

/** Returns one folder, or those that fit equally. `digestOf` gives that of a file as it is today. */
export function homesOf(
  files: readonly Source[],
  site: Site,
  digestOf: (path: string) => string | undefined,
): readonly string[] {
  const { tree, around } = site;
  const step = Math.ceil(files.length / SAMPLE);
  const sample = files.filter((_, i) => i % step === 0);
  const placed = (folder: string, { path }: Source): string | undefined => tree.find(tidyPath(folder + path));
  const found = (folder: string): number => sample.filter((file) => placed(folder, file)).length;
  const unchanged = (folder: string): number =>
    sample.filter((file) => {
      const path = placed(folder, file);
      return path && file.digest !== undefined && digestOf(path) === file.digest;
    }).length;
  const choose = (folders: string[]): readonly string[] =>
    best(
      folders.filter((folder) => found(folder) > 0),
      unchanged,
      found,
      (folder) => closeness(site, folder),
      (folder) => folder === '',
      (folder) => !tree.isIgnored(folder),
    );

  const near = ['', ...around, ...foldersAbove(tree.root, files)];
  const nearest = choose(near);
  if (sample.length === 0 || (nearest.length > 0 && unchanged(nearest[0]) === sample.length))
    return nearest.length > 0 ? nearest : [''];
  // A folder that merely has such names is another project's. One that is no package may be an old copy of the sources.
  const far = foldersWith(sample, site).filter(
    (folder) => unchanged(folder) > 0 && (nearest.length === 0 || tree.find(`${folder}package.json`)),
  );
  const chosen = choose([...new Set([...near, ...far])]);
  if (chosen.length > 0) return chosen;
  // Every file may have been edited since, and must then be named.
  const byName = choose(foldersWith(sample, site).filter((folder) => found(folder) === sample.length));
  return byName.length > 0 ? byName : [''];
}

/** A run of the whole repository is read in one of its packages: its paths lead down to the root. */
function foldersAbove(root: string, files: readonly Source[]): string[] {
  const steps = tidyPath(root).split('/');
  return steps.slice(1).flatMap((_, i) => {
    const wayDown = `${steps.slice(-i - 1).join('/')}/`;
    return files.some(({ path }) => path.startsWith(wayDown)) ? '../'.repeat(i + 1) : [];
  });
}

function foldersWith(files: readonly Source[], { tree }: Site): string[] {
  const folders = files.flatMap(({ path }) =>
    tree.endingIn(path).map((file) => composed(file).slice(0, -composed(path).length)),
  );
  return [...new Set(folders)];
}

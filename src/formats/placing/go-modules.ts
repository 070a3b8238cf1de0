/** Go names a file by its package's import path, which starts with the `module` of a go.mod. */
import { nameOf } from '../../basics/paths.ts';
import { best, closeness, type Site, type Spot } from './site.ts';

/** Nothing for a path of no module in the project. */
export function placeInModules(site: Site, paths: readonly string[]): (Spot | undefined)[] {
  const { tree, base, around } = site;
  const near = placeBy(site, [base, ...around], paths);
  if (near.every((spot) => typeof spot === 'string' && tree.find(spot))) return near;
  const folders = tree.endingIn('go.mod').map((file) => file.slice(0, -nameOf(file).length));
  return placeBy(site, [...new Set([base, ...around, ...folders.filter((each) => each.startsWith(base))])], paths);
}

function placeBy(site: Site, folders: readonly string[], paths: readonly string[]): (Spot | undefined)[] {
  const { tree } = site;
  const modules = new Map<string, string[]>();
  for (const folder of folders) {
    const name = /^\s*module\b\s*\(?\s*["`]?([^\s"`]+?)(?:["`\s]|\/\/|$)/m.exec(tree.text(`${folder}go.mod`))?.[1];
    if (name) modules.set(`${name}/`, [...(modules.get(`${name}/`) ?? []), folder]);
  }
  const spots: (Spot | undefined)[] = paths.map(() => undefined);
  for (const [name, homes] of [...modules].sort(([a], [b]) => b.length - a.length)) {
    const own = [...paths.keys()].filter((i) => !spots[i] && paths[i].startsWith(name));
    const under = (folder: string, i: number): string => folder + paths[i].slice(name.length);
    const chosen = best(
      homes,
      (folder) => own.filter((i) => tree.find(under(folder, i))).length,
      (folder) => closeness(site, folder),
      (folder) => folder === site.base,
      (folder) => !tree.isIgnored(folder),
    );
    for (const i of own) spots[i] = chosen.length > 1 ? { tied: chosen } : under(chosen[0], i);
  }
  return spots;
}

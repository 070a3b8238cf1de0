/** Go names a file by its package's import path, which starts with the `module` of a go.mod. */
import { nameOf } from '../../basics/paths.ts';
import { best, closeness, type Site, type Spot } from './site.ts';

/** Nothing for a path of no module in the project. */
export function placeInModules(site: Site, paths: readonly string[]): (Spot | undefined)[] {
  const { tree, base, around } = site;
  const near = placeBy(site, [base, ...around], paths);
  if (near.every((spot) => typeof spot === 'string' && tree.find(spot))) return near;
  const folders = tree.endingIn('go.mod').map((file) => file.slice(0, -nameOf(file).length));
  if (folders.length === 0) return placeByEndings(site, paths);
  return placeBy(site, [...new Set([base, ...around, ...folders.filter((each) => each.startsWith(base))])], paths);
}

/** With no go.mod, the module is the start that most paths can drop to be files. A file's name alone is too little for a subfolder. */
function placeByEndings({ tree, base, around }: Site, paths: readonly string[]): (Spot | undefined)[] {
  const votes = new Map<string, number>();
  for (const path of paths) {
    for (let cut = path.indexOf('/') + 1; cut > 0; cut = path.indexOf('/', cut) + 1) {
      const [module, rest] = [path.slice(0, cut), path.slice(cut)];
      const folders = tree.endingIn(rest).map((file) => file.slice(0, -rest.length));
      for (const folder of folders.filter((each) => each.startsWith(base) && !/(?:^|\/)vendor\//.test(each))) {
        const isLikely =
          rest.includes('/') || folder === base || around.includes(folder) || module.endsWith(`/${folder}`);
        if (isLikely) votes.set(`${module}\0${folder}`, (votes.get(`${module}\0${folder}`) ?? 0) + 1);
      }
    }
  }
  const moves = [...votes].map(([key, count]) => ({ count, module: key.split('\0')[0], folder: key.split('\0')[1] }));
  const chosen = best(
    moves,
    ({ count }) => count,
    ({ module }) => -module.length,
    ({ folder }) => folder === base,
  );
  if (chosen.length === 0 || chosen[0].count * 2 < paths.length) return paths.map(() => undefined);
  const [{ module, folder }] = chosen;
  const tied = [...new Set(chosen.map((each) => each.folder))];
  return paths.map((path) =>
    !path.startsWith(module) ? undefined : tied.length > 1 ? { tied } : folder + path.slice(module.length),
  );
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

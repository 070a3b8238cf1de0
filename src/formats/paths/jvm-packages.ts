/** JaCoCo names a file by its package. The module and the source folder are left out, and one report has several. */
import { nameOf } from '../../basics/paths.ts';
import { best, closeness, type Site, type Spot } from './site.ts';
import type { Tree } from './tree.ts';

const TEST_SOURCES = /(?:^|\/)(?:src\/(?:test\w*|\w+Test\w*|it)|(?:java)?tests?)\/$/;
const BUILT = /(?:^|\/)(?:target|build|out|bin|generated[\w-]*)\//;

interface Candidate {
  file: string;
  /** The folder that the package starts from, such as `svc/src/main/java/`. */
  sources: string;
  module: string;
}

/** `label` is the name of the report's group. Nothing for a file that the project lacks, such as inlined library code. */
export function placeInPackages(site: Site, paths: readonly string[], label?: string): (Spot | undefined)[] {
  const { tree, base } = site;
  if (paths.every((path) => tree.find(base + path))) return paths.map((path) => base + path);
  const candidates = paths.map((path) => candidatesFor(site, path));
  const found = candidates.filter((each) => each.length > 0).length;
  const held = new Map<string, number>();
  for (const each of candidates)
    for (const module of new Set(each.map((one) => one.module))) held.set(module, (held.get(module) ?? 0) + 1);

  return candidates.map((each) => {
    const chosen = best(
      each,
      ({ module }) => held.get(module) === found,
      ({ module }) => closeness(site, module),
      ({ module }) => nameOf(module.slice(0, -1)) === nameOf(label ?? '\0'),
      ({ sources, module }) => !isTestFolder(sources.slice(module.length)),
      ({ sources, module }) => !BUILT.test(sources.slice(module.length)),
      ({ file }) => !tree.isIgnored(file),
    );
    if (chosen.length < 2) return chosen[0]?.file;
    const modules = new Set(chosen.map(({ module }) => module));
    return { tied: modules.size > 1 ? [...modules] : chosen.map(({ sources }) => sources) };
  });
}

function isTestFolder(sources: string): boolean {
  return TEST_SOURCES.test(sources.replace(/(?<=^src\/[^/]+\/).*/, '')) || TEST_SOURCES.test(sources);
}

function candidatesFor({ tree, base }: Site, path: string): Candidate[] {
  const name = nameOf(path);
  const wanted = path.slice(0, -name.length);
  const named = (ending: string): string[] => tree.endingIn(ending).filter((file) => file.startsWith(base));
  const inFolder = wanted ? named(path) : [];
  if (inFolder.length === 1 && !name.endsWith('.kt')) return [candidate(inFolder[0], path)];
  // A file need not sit in its package's folder, and that folder may be the end of a longer package's.
  const declared = new Map(
    (name.endsWith('.java') && inFolder.length > 0 ? inFolder : named(name)).map((file) => [
      file,
      packageOf(tree, file),
    ]),
  );
  const declaring = (value: string): string[] => [...declared.keys()].filter((file) => declared.get(file) === value);
  const shortened = declaring('').filter(
    (file) => name.endsWith('.kt') && `/${path}`.endsWith(`/${belowSources(file)}`),
  );
  const files = [declaring(wanted), inFolder, shortened].find((each) => each.length > 0) ?? [];
  return files.map((file) => candidate(file, inFolder.includes(file) ? path : name));
}

function belowSources(file: string): string {
  return file.replace(/^(?:.*\/)?src\/(?:[^/]+\/(?:kotlin|java)\/)?/, '');
}

function candidate(file: string, ending: string): Candidate {
  const sources = file.split('/').slice(0, -ending.split('/').length).concat('').join('/');
  const built = /^(|.*?\/)(?:target|build)\/(?:generated|classes|tmp)/.exec(sources);
  const module = (built ?? /^(|.*\/)src\//.exec(sources) ?? /^(|.*\/)(?:target|build|tests?)\//.exec(sources))?.[1];
  return { file, sources, module: module ?? sources };
}

/** As a folder: `org/shop/`. Scala may spell a package in several clauses. */
function packageOf(tree: Tree, file: string): string {
  const code = tree.text(file).replace(/\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, '');
  const names = Array.from(
    code.matchAll(/^[\ufeff \t]*package[ \t]+(?!object\b)([^\s;{:]+)/gm),
    ([, name]) => `${name}.`,
  );
  return (file.endsWith('.scala') ? names.join('') : (names[0] ?? '')).replaceAll('`', '').replaceAll('.', '/');
}

/** Tells what a web framework has generated from the project's own files. */
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isBelow, relativeToRoot } from './paths.ts';

const FOLDER = /^(?:.*?\/)??\.(?:next|next-internal|svelte-kit|nuxt|output|nitro|angular|react-router|astro)(?=\/)/;
const FRAMEWORK = /"(?:@sveltejs\/kit|@react-router\/dev|@remix-run\/dev|@angular\/ssr|astro)"\s*:/;

/** The folder in a root-relative path whose name says that it is a framework's. */
export function generatedFolderIn(path: string): string | undefined {
  return FOLDER.exec(path)?.[0];
}

function usesFramework(folder: string): boolean {
  const manifest = join(folder, 'package.json');
  return existsSync(manifest) && FRAMEWORK.test(readFileSync(manifest, 'utf8'));
}

/** Whether a folder is where a framework builds into `client/` and `server/`. */
export function isForSplitBuild(folder: string): boolean {
  return /^(?:build|dist|out)$/.test(basename(folder)) && usesFramework(dirname(folder));
}

/** The user names these folders, so their contents tell. */
function holdsBuild(folder: string): boolean {
  const has = (name: string): boolean => existsSync(join(folder, name));
  if (has('package.json') && has('src')) return false;
  const isOfNext = has('server/middleware-manifest.json') || has('dev/server/middleware-manifest.json');
  return isOfNext || has('nitro.json') || (has('client') && isForSplitBuild(folder));
}

/** Returns a function that gives the generated folder which holds a file, if one does. */
export function generatedFolders(root: string): (file: string) => string | undefined {
  const known = new Map<string, string | undefined>();
  const around = (folder: string): string | undefined => {
    if (folder === root || !isBelow(root, folder)) return undefined;
    if (!known.has(folder)) known.set(folder, around(dirname(folder)) ?? (holdsBuild(folder) ? folder : undefined));
    return known.get(folder);
  };
  return (file) => {
    const named = generatedFolderIn(relativeToRoot(root, file));
    return named ? join(root, named) : around(dirname(file));
  };
}

/** Whether a source that a map of `compiled` names can be the project's. A framework's maps also hold made-up ones. */
export function isOwnSource(source: string, compiled: string, folderOf: (file: string) => unknown): boolean {
  return !folderOf(source) && (!folderOf(compiled) || existsSync(source));
}

const SOURCES = /"sources":\s*\[((?:\s*(?:"(?:[^"\\]|\\.)*"|null)\s*,?)*)/g;
const NOT_OWN = /node_modules|\[turbopack|\[externals\]|\.next-internal\//;

/** Whether a source map may name a file of the project. It spares parsing the large maps of a framework's own code. */
export function mayLeadToProject(json: string): boolean {
  return [...json.matchAll(SOURCES)].some(([, list]) => list.match(/"[^"]+"/g)?.some((name) => !NOT_OWN.test(name)));
}

/** Where the imports of a project's files lead, through aliases, workspaces and builds. */

import { existsSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { isBelow, isSourcePath, relativeToRoot } from '../../basics/paths.ts';
import { realPath } from '../../basics/spelling.ts';
import { realFile, resolveLikeRequire, resolveLikeTypeScript } from '../../runtime/typescript/resolution.ts';
import { originalsOnDisk } from '../collect/unloaded.ts';

/** The real folder of a package that is linked into a node_modules, as a workspace is. */
function workspaceOf(specifier: string, folder: string): string | undefined {
  const path = join(folder, 'node_modules', /^(?:@[^/]+\/)?[^/]*/.exec(specifier)?.[0] ?? '');
  if (!existsSync(path)) return folder === dirname(folder) ? undefined : workspaceOf(specifier, dirname(folder));
  const real = realPath(path);
  return real.includes('node_modules') ? undefined : real;
}

/** Paths start from the root. `sources` are the measured files, which stand for a workspace whose entry cannot be told. */
export function importResolver(
  root: string,
  sources: readonly string[],
): (specifier: string, importer: string) => string[] {
  const known = new Map<string, string[]>();
  const builtFrom = new Map<string, string[]>();
  const targetsOf = (specifier: string, importer: string): string[] => {
    const own = resolveLikeTypeScript(specifier, importer);
    const workspace = own || specifier[0] === '.' ? undefined : workspaceOf(specifier, dirname(importer));
    const file = realFile(own ?? (workspace && resolveLikeRequire(specifier, importer)));
    if (!file) return workspace ? sources.filter((path) => isBelow(workspace, resolve(root, path))) : [];
    if (file.includes('node_modules')) return [];
    const originals = builtFrom.get(file) ?? (isSourcePath(file) ? originalsOnDisk(file, root) : []);
    builtFrom.set(file, originals);
    return [file, ...originals].map((each) => relativeToRoot(root, each));
  };
  return (specifier, importer) => {
    const key = `${dirname(importer)}\0${specifier}`;
    const found =
      known.get(key) ?? (isBuiltin(specifier) ? [] : targetsOf(specifier.split('?')[0], resolve(root, importer)));
    known.set(key, found);
    return found;
  };
}

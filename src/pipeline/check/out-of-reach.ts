/** Code that belongs to the project, and that not even `--all` counts. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isSourcePath, relativeToRoot } from '../../basics/paths.ts';
import { realPath } from '../../basics/spelling.ts';
import { isInProject, type Scope, scopeSelector } from '../../coverage/selection.ts';

/** The links that lead from the project to sources outside its root. Files go by their real paths. */
export function linksOutOfRoot(links: readonly string[], scope: Scope): string[] {
  const selects = scopeSelector(scope);
  const holdsSource = (link: string): boolean => {
    const files = statSync(link).isDirectory() ? readdirSync(link).map((name) => join(link, name)) : [link];
    return files.some((file) => isSourcePath(file) && selects(file));
  };
  const leadsOut = (link: string): boolean => {
    try {
      const target = realPath(link);
      return !isInProject(scope, target) && !target.includes('node_modules') && holdsSource(link);
    } catch {
      // It leads nowhere.
      return false;
    }
  };
  return links
    .filter(leadsOut)
    .map((link) => relativeToRoot(scope.root, link))
    .sort();
}

/**
 * c8 and nyc start their globs from the folder that they run in. So one `.c8rc` with `src/**` can serve every
 * workspace, while a run at the top takes it for the top's `src/` alone. Returns a test that gives the workspace of
 * a file which is left out in that way.
 */
export function workspaceOutsideInclude(scope: Scope): ((file: string) => string | undefined) | undefined {
  const { root, include } = scope;
  if (!include.some((pattern) => typeof pattern !== 'string')) return undefined;
  const selects = scopeSelector(scope);
  const selectsAny = scopeSelector({ ...scope, include: [] });
  const workspaces = new Map<string, string>();
  const workspaceOf = (folder: string): string => {
    const isTop =
      folder === '.' ||
      folder.startsWith('..') ||
      workspaces.has(folder) ||
      existsSync(join(root, folder, 'package.json'));
    if (!workspaces.has(folder)) workspaces.set(folder, isTop ? folder : workspaceOf(posix.dirname(folder)));
    return workspaces.get(folder) ?? '.';
  };
  return (file) => {
    if (!isSourcePath(file) || selects(file) || !selectsAny(file)) return undefined;
    const path = relativeToRoot(root, file);
    const workspace = workspaceOf(posix.dirname(path));
    return selects(join(root, posix.relative(workspace, path))) ? workspace : undefined;
  };
}

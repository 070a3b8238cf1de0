/** Code that belongs to the project, and that not even `--all` counts. */

import { readdirSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { isSourcePath, relativeToRoot } from '../../basics/paths.ts';
import { packageFinder } from '../../basics/project-files.ts';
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
  const packageOf = packageFinder(root);
  return (file) => {
    if (!isSourcePath(file) || selects(file) || !selectsAny(file)) return undefined;
    const workspace = packageOf(dirname(file));
    return selects(join(root, relative(workspace, file))) ? relativeToRoot(root, workspace) : undefined;
  };
}

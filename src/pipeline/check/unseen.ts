/** What a gate did not look at, whatever the cause. */

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { isAnchored, isComponentPath, isSourcePath, relativeToRoot } from '../../basics/paths.ts';
import { filesBelow } from '../../basics/project-files.ts';
import type { FileChange } from '../../change/types.ts';
import { scopeSelector } from '../../coverage/selection.ts';
import type { Unseen } from '../../report/unseen.ts';
import { sourceTest } from '../../run/collect/all-files.ts';
import { wouldBeAdded } from '../../run/collect/unloaded.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Collected } from '../collect/collected.ts';
import { canParse, lackTest, optionsFor } from './absent-sources.ts';
import { misnamedSources } from './misnamed-sources.ts';
import { linksOutOfRoot, workspaceOutsideInclude } from './out-of-reach.ts';
import { unseenSources } from './unseen-sources.ts';

/** `ab-test.js`, `openapi-spec.js` and `src/commands/test/run.js` may well be sources. Of the changed files, any that is named as a test may. */
const MAY_BE_MISNAMED = /[-_](?:test|spec)\.\w+$|\/tests?\//;

export function findUnseen(collected: Collected, changes: readonly FileChange[], settings: Settings): Unseen {
  const { coverage, run } = collected;
  const { root, unloaded, addsAbsent } = settings.files;
  const search = unloaded ?? {};
  const measured = [...coverage.keys()].filter((path) => isSourcePath(path) || isComponentPath(path));
  // Coverage files may be of another project than the one at hand, and then its sources say nothing of them.
  const isAtHand = (path: string): boolean => !isAnchored(path) && existsSync(resolve(root, path));
  if (!run && !measured.some(isAtHand)) return { misnamed: [] };

  const options = run?.options ?? optionsFor(collected, settings);
  const isSource = run ? sourceTest(search) : canParse;
  const selects = scopeSelector(options.scope);
  const lacks = run ? (path: string): boolean => !coverage.has(path) : lackTest(coverage, options);
  const isCandidate = (file: string): boolean => lacks(relativeToRoot(root, file)) && isSource(file) && selects(file);
  const isAllAdded = run ? unloaded : addsAbsent;
  const isSuspect = (file: string): boolean => !!run && MAY_BE_MISNAMED.test(relativeToRoot(root, file));
  const workspaceOf = run && workspaceOutsideInclude(options.scope);
  const workspaces = new Set<string>();
  const links: string[] = [];
  const isWanted = (file: string): boolean => {
    const workspace = workspaceOf?.(file);
    if (workspace) workspaces.add(workspace);
    return isSuspect(file) || (!isAllAdded && isCandidate(file));
  };
  const onLink = (link: string): unknown => links.push(link);
  const listed = [
    ...new Set((search.folders ?? [root]).flatMap((folder) => filesBelow(folder, isWanted, undefined, { onLink }))),
  ];
  const pathOf = (file: string): string => relativeToRoot(root, file);
  const candidates = isAllAdded ? [] : listed.filter((file) => !isSuspect(file) || isCandidate(file)).map(pathOf);
  const suspects = [...listed.filter(isSuspect).map(pathOf), ...changes.flatMap(({ after }) => after ?? [])].filter(
    (path) => !coverage.has(path),
  );
  return {
    sources: unseenSources(root, coverage.keys(), candidates, wouldBeAdded(options, isSource)),
    misnamed: suspects.length > 0 ? misnamedSources(suspects, [...measured, ...candidates], options) : [],
    links: run && linksOutOfRoot(links, options.scope),
    workspaces: [...workspaces].sort(),
  };
}

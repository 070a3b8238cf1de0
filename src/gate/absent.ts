/** Changed files that no tracefile has. */

import { posix } from 'node:path';
import { listSome } from '../basics/messages.ts';
import { isAnchored, isSourcePath } from '../basics/paths.ts';
import type { FileChange } from '../change/types.ts';
import type { Coverage } from '../coverage/model.ts';
import { isTestOrToolFile } from '../coverage/selection.ts';
import { damaged, type Problem, warning } from '../problems/problem.ts';

/** What tells a file's kind: its extension, or its whole name. */
export function endingOf(path: string): string {
  return posix.extname(path) || posix.basename(path);
}

/** How Python, Java and their like name tests that stand beside the sources. */
const OTHER_TESTS = /(?:^|\/)(?:test_[^/]*|conftest|setup)\.py$|[a-z\d]Tests?\.(?:java|kt|scala|cs|php|swift)$/;

export function isTestFile(path: string): boolean {
  return isTestOrToolFile(path) || OTHER_TESTS.test(path);
}

/** Returns a test of whether a path is of a kind that was measured. JavaScript and TypeScript are one kind. */
export function kindMatcher(measured: readonly string[]): (path: string) => boolean {
  const endings = new Set(measured.map(endingOf));
  const hasScripts = measured.some(isSourcePath);
  return (path) => (/\.[cm]?[jt]sx?$/.test(path) ? hasScripts && isSourcePath(path) : endings.has(endingOf(path)));
}

export function judgeAbsent(
  absent: readonly string[],
  measured: readonly string[],
  exists: (path: string) => boolean,
): Problem[] {
  if (absent.length === 0) return [];
  const strays = measured.filter((path) => (isAnchored(path) || path.endsWith('.go')) && !exists(path));
  // Go's import paths share no more than the file's name with a module in a folder of another name.
  const isGoUnplaced = measured.every((path) => !path.endsWith('.go') || !exists(path));
  const damage = absent.flatMap((path) => {
    const ending = isGoUnplaced && path.endsWith('.go') ? posix.basename(path) : path;
    const twin =
      strays.find((stray) => stray.endsWith(`/${path}`)) ?? strays.find((stray) => stray.endsWith(`/${ending}`));
    if (!twin) return [];
    const shared = twin.endsWith(`/${path}`) ? path.length : ending.length;
    return `the changed file ${path} seems to be ${twin} in a coverage file. Pass --rewrite ${twin.slice(0, -shared)}=${path.slice(0, -shared)}`;
  });
  const uncounted = `these changed files are in no coverage file, so their lines are not counted: ${listSome(absent, 50)}`;
  return [warning(uncounted), ...damage.map(damaged)];
}

/** Sources that a diff says have changed, without saying which of their lines. */
export function nameOpaque(
  changes: readonly FileChange[],
  coverage: Coverage,
  isSource: (path: string) => boolean,
): string[] {
  return changes.flatMap(({ after, opaque }) => {
    if (!after || !opaque) return [];
    if (opaque === 'binary' && (coverage.has(after) || isSource(after)))
      return `the diff calls ${after} binary, so its changed lines are unknown. Make the diff with --text`;
    if (opaque === 'submodule' && [...coverage.keys()].some((path) => path.startsWith(`${after}/`)))
      return `the diff has no lines of the submodule ${after}. Make it with --submodule=diff`;
    return [];
  });
}

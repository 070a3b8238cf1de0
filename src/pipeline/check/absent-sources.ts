/** Source files that the coverage lacks: all of them for `report --all`, and those that a change touches. */

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { listSome } from '../../basics/messages.ts';
import { isComponentPath, isSourcePath, relativeToRoot } from '../../basics/paths.ts';
import type { FileChange } from '../../change/types.ts';
import type { Coverage } from '../../coverage/model.ts';
import { scopeSelector, selector } from '../../coverage/selection.ts';
import { totalsOf } from '../../coverage/totals.ts';
import { isTestFile, judgeAbsent, kindMatcher, nameOpaque } from '../../gate/absent.ts';
import { damaged, type Problem, warning } from '../../problems/problem.ts';
import { addUnloaded, listFiles, wouldBeAdded } from '../../run/collect/unloaded.ts';
import type { RunOptions } from '../../run/process/open-run.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Collected } from '../collect/collected.ts';

export function canParse(path: string): boolean {
  return isSourcePath(path) || isComponentPath(path);
}

/** Those of the run, or else those that a run would have. */
export function optionsFor({ run }: Collected, { files, run: { engine } }: Settings): RunOptions {
  if (!run) return { scope: files, engine, cache: false };
  return { ...run.options, scope: { ...run.options.scope, defaultExcludes: files.defaultExcludes } };
}

/** Returns a test of whether the coverage lacks a path that it might have had. */
export function lackTest(coverage: Coverage, { scope }: RunOptions): (path: string) => boolean {
  const isMeasuredKind = kindMatcher([...coverage.keys()]);
  const selects = selector(scope);
  const isInRun = scopeSelector(scope);
  return (path) =>
    !coverage.has(path) &&
    isMeasuredKind(path) &&
    !/^\.\.\/|(?:^|\/)node_modules\//.test(path) &&
    selects(path) &&
    (!scope.fromRunners || isInRun(resolve(scope.root, path))) &&
    !(scope.defaultExcludes && isTestFile(path));
}

/** Adds, as uncovered, the sources that tracefiles lack. */
export function addAbsentSources(collected: Collected, settings: Settings): void {
  const { root, unloaded } = settings.files;
  const { coverage, problems } = collected;
  const options = optionsFor(collected, settings);
  const lacks = lackTest(coverage, options);
  const paths = (unloaded?.folders ?? [root])
    .flatMap((folder) => listFiles(folder, problems, (file) => lacks(relativeToRoot(root, file))))
    .map((file) => relativeToRoot(root, file));
  const added: Coverage = new Map();
  addUnloaded(added, paths, options, problems, canParse);
  // A measure that the inputs lack would have these files alone for its total.
  const recorded = totalsOf(coverage.values());
  for (const [path, { lines, functions, branches, detail, conditions }] of added) {
    coverage.set(path, {
      path,
      lines,
      functions: recorded.functions && functions,
      branches: recorded.branches && branches,
      detail: recorded.statements && detail,
      conditions: recorded.conditions && conditions,
    });
  }
  const others = paths.filter((path) => !canParse(path));
  if (others.length > 0)
    problems.push(
      warning(
        `--all cannot count the lines of these files, which are in no input and in no total: ${listSome(others)}`,
      ),
    );
}

/**
 * Returns the coverage that a change is judged on, and the changed sources that it still lacks. Those that can be
 * parsed are in it as uncovered after a run, and with `all`.
 */
export function withChangedFiles(
  collected: Collected,
  changes: FileChange[],
  settings: Settings,
  problems: Problem[],
): { coverage: Coverage; absent: string[] } {
  const { root, addsAbsent: all } = settings.files;
  const options = optionsFor(collected, settings);
  const changed = changes.flatMap(({ after, added }) => (after && added.size > 0 ? after : []));
  const coverage = new Map(collected.coverage);
  const lacking = changed.filter(lackTest(coverage, options));
  if (collected.run || all) addUnloaded(coverage, collected.run ? changed : lacking, options, problems);
  const absent = lacking.filter((path) => !coverage.has(path) && mayHaveCode(path, options)).sort();
  const ofAbsent = judgeAbsent(absent, [...collected.coverage.keys()], (path) => existsSync(resolve(root, path)));
  problems.push(...nameOpaque(changes, collected.coverage, lackTest(coverage, options)).map(damaged));
  problems.push(...ofAbsent);
  return { coverage, absent };
}

/** No tracefile has a file of types alone. */
function mayHaveCode(path: string, options: RunOptions): boolean {
  return !isSourcePath(path) || !existsSync(resolve(options.scope.root, path)) || wouldBeAdded(options)(path);
}

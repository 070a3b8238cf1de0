/** Gives each test runner the coverage that is its own, and adds the files that it counts though they never loaded. */

import { isCodePath, isComponentPath, relativeToRoot } from '../../basics/paths.ts';
import { type Coverage, MEASURES } from '../../coverage/model.ts';
import type { Runner } from '../../coverage/runner.ts';
import { type Scope, scopeSelector } from '../../coverage/selection.ts';
import { tallyOf } from '../../coverage/totals.ts';
import type { Problem } from '../../problems/problem.ts';
import { OUTSIDE_TESTS, ownerOf, runnerIdOf } from '../../runtime/counters/runner-answers.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import { withIgnoredMethods } from '../../runtime/runner-role.ts';
import type { Counted } from './edited-files.ts';
import { fold } from './fold.ts';
import { type AllAnswers, type Answered, isCountedBy, keepsOriginals, withOwners } from './runner-answers.ts';
import { addUnloaded, isMeasurable, originalsOnDisk } from './unloaded.ts';

/** The run's scope, as if this runner alone chose the files. */
function scopeOf(runner: Answered, scope: Scope): Scope {
  const [counted, leftOut]: string[][] = [[], []];
  for (const file of runner.files.keys())
    (isCountedBy(runner, file) ? counted : leftOut).push(relativeToRoot(scope.root, file));
  return { ...scope, fromRunners: { counted, leftOut } };
}

function ranUnder(
  runner: Answered,
  whole: Coverage,
  byFile: Map<string, Counted[]>,
  answers: AllAnswers,
  settings: RunSettings,
): Coverage {
  // What Node.js itself loads in a runner's own process is one of its tools, which its coverage does not see.
  const ranInTests = (owner: string, { record, isBuilt }: Counted): boolean =>
    owner === runner.id ||
    (runnerIdOf(owner) === runner.id && owner !== ownerOf(runner.id, OUTSIDE_TESTS) && !!(record.mayNotRun || isBuilt));
  // Nor does it trace compiled code back to a source, if a test imports that code and its settings leave it out.
  const isUntraced = ({ record: { file, map, mayNotRun, served } }: Counted): boolean =>
    runner.choosesFiles && !!map && !!mayNotRun && !served && !isCountedBy(runner, file);
  const isOwn = (owner: string, form: Counted): boolean => ranInTests(owner, form) && !isUntraced(form);
  const isAlone = [...byFile.values()]
    .flat()
    .every((form) => [...form.byOwner.keys()].every((owner) => isOwn(owner, form)));
  const { dropsFiles, tests } = settings.fromRunners ?? {};
  if (isAlone && answers.size === 1 && dropsFiles && tests) return new Map(whole);
  const selectsAlone = scopeSelector(settings.scope);
  // Whatever is wrong with these forms has been said for the whole run.
  const ran = [...withOwners(byFile, isOwn)].filter(([, forms]) => forms.some(({ counts }) => counts));
  return fold(new Map(ran), settings, {
    selects: scopeSelector(scopeOf(runner, settings.scope)),
    selectsOriginal: (original, form) => selectsAlone(original) && keepsOriginals(form, answers),
    engineFor: () => withIgnoredMethods(settings.engine, runner.ignoredMethods),
  }).coverage;
}

function addListed(coverage: Coverage, runner: Answered, { scope, engine }: RunSettings, problems: Problem[]): void {
  const listed = [...runner.files].flatMap(([file, answer]) => (answer === 'listed' ? file : []));
  const own = { scope: scopeOf(runner, scope), engine: withIgnoredMethods(engine, runner.ignoredMethods) };
  // A file of declarations has nothing to count, but Jest fails a threshold whose group has no file at all.
  const isListable = (file: string): boolean => isMeasurable(file) || /\.d\.[cm]?ts$/.test(file);
  addUnloaded(coverage, listed, own, problems, isListable, 'with empty');
  const originals = listed.filter(isCodePath).flatMap((file) => originalsOnDisk(file, scope.root));
  addUnloaded(coverage, originals, runner.matchesOriginals ? own : { ...own, scope }, problems);
}

/** They may have loaded, or have been listed. A component without a script is not empty to a runner. */
function dropEmptyFiles(coverage: Coverage, runner: Answered, root: string): void {
  for (const file of runner.files.keys()) {
    const path = relativeToRoot(root, file);
    const counted = coverage.get(path);
    const isEmpty = counted && !MEASURES.some((measure) => tallyOf(counted, measure)?.found);
    if (isEmpty && !isComponentPath(path)) coverage.delete(path);
  }
}

/** The listed files are added to `coverage` too. */
export function completeRunners(
  coverage: Coverage,
  byFile: Map<string, Counted[]>,
  answers: AllAnswers,
  settings: RunSettings,
  problems: Problem[],
): Runner[] {
  const pathOf = (file: string): string => relativeToRoot(settings.scope.root, file);
  const unloaded: Coverage = new Map();
  const runners = [...answers.values()].map((runner): Runner => {
    const { name, root, choosesFiles, hasSetupFiles, thresholds, reports } = runner;
    const needsOwn = thresholds.length + reports.length > 0;
    const own = needsOwn ? ranUnder(runner, coverage, byFile, answers, settings) : new Map(coverage);
    if (choosesFiles && (needsOwn || settings.fromRunners?.addsFiles)) addListed(own, runner, settings, problems);
    if (choosesFiles && runner.omitsEmptyFiles && settings.fromRunners?.dropsFiles)
      for (const each of [own, coverage]) dropEmptyFiles(each, runner, settings.scope.root);
    for (const [path, file] of settings.fromRunners?.addsFiles ? own : [])
      if (!coverage.has(path)) unloaded.set(path, file);
    return {
      name,
      root: pathOf(root),
      choosesFiles: choosesFiles && !!settings.fromRunners?.addsFiles,
      hasSetupFiles: hasSetupFiles && !!settings.fromRunners?.tests,
      thresholds: thresholds.map((each) => ({
        ...each,
        files: [...new Set(each.files.map(pathOf))].filter((path) => own.has(path)),
      })),
      reports: reports.map((each) => ({ ...each, folder: pathOf(each.folder), root: pathOf(each.root) })),
      coverage: needsOwn ? own : new Map(),
    };
  });
  for (const [path, file] of unloaded) coverage.set(path, file);
  return runners;
}

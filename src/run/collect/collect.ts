import { generatedFolders } from '../../basics/generated.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { type Coverage, compareText } from '../../coverage/model.ts';
import type { Runner } from '../../coverage/runner.ts';
import type { Scope } from '../../coverage/selection.ts';
import { scopeSelector } from '../../coverage/selection.ts';
import { undoneDuties } from '../../problems/duties.ts';
import { type LogEntry, readLog } from '../../problems/log.ts';
import { inOrderOfTelling, isLoss, type Problem } from '../../problems/problem.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import { withIgnoredMethods } from '../../runtime/runner-role.ts';
import { type Copies, pathsOfCopies, withoutCopies } from './copies.ts';
import { countedByFile } from './counted-files.ts';
import { nameDamagedFiles } from './damaged-files.ts';
import { fold, lostFile } from './fold.ts';
import { nameInstrumentedFolders, nameUncountedBuilds } from './framework-builds.ts';
import { nameLostFiles } from './lost-files.ts';
import { nameOtherRuntimes } from './other-runtimes.ts';
import { nameUncountedPages } from './pages.ts';
import { keepsOriginals, pathsFromRunners, readAnswers, runnersOfForm, withoutDisregarded } from './runner-answers.ts';
import { completeRunners } from './runner-coverage.ts';

export interface Gathered {
  coverage: Coverage;
  /** How many of its files the program itself loaded. */
  loaded: number;
  /** The run's own, with all that is known only once it is over. */
  scope: Scope;
  runners: Runner[];
  problems: Problem[];
  /** What the run's threads logged. */
  log: LogEntry[];
  copies: Copies;
}

/** Folds all that the run's threads have counted so far into coverage. */
export function collect(settings: RunSettings): Gathered {
  const { folder, engine } = settings;
  const { root } = settings.scope;
  const problems: Problem[] = [];
  nameDamagedFiles(settings, problems);
  const entries = readLog(folder);
  const logged = entries.flatMap((entry) => ('file' in entry && entry.file) || []);
  const { byFile: counted, copies } = withoutCopies(countedByFile(settings, problems), logged, settings);
  const ownScope = { ...settings.scope, copies: pathsOfCopies(copies, root) };
  const answers = readAnswers(settings, problems);
  const byFile = withoutDisregarded(counted, answers);
  const scope = { ...ownScope, fromRunners: pathsFromRunners(byFile, answers, settings, problems) };

  const generatedFolderOf = generatedFolders(root);
  const isGenerated = (file: string): boolean => !!generatedFolderOf(file);
  const [selects, selectsAlone] = [scope, ownScope]
    .map(scopeSelector)
    .map((isInScope) => (file: string) => isInScope(file) && !isGenerated(file));
  const folded = fold(byFile, settings, {
    selects,
    selectsOriginal: (original, form) => selectsAlone(original) && keepsOriginals(form, answers),
    engineFor: (form) =>
      withIgnoredMethods(
        engine,
        runnersOfForm(form, answers).flatMap((each) => each?.ignoredMethods ?? []),
      ),
  });
  const { coverage, traced } = folded;
  const loaded = coverage.size;
  problems.push(...folded.problems, ...undoneDuties(entries.filter((entry) => 'tool' in entry)));

  const lose = (file: string, why: string): unknown => isGenerated(file) || problems.push(lostFile(file, why, root));
  nameLostFiles(entries, counted.keys(), selects, isGenerated, problems, lose);
  const forms = [...byFile.values()].flat();
  nameOtherRuntimes(settings, forms, selects, problems);
  nameUncountedBuilds(settings, entries, forms, generatedFolderOf, traced, problems);
  nameInstrumentedFolders(settings, problems);
  const hasBuild = forms.some(({ isBuilt }) => isBuilt);
  const isMeasured = (file: string): boolean => byFile.has(file) || coverage.has(relativeToRoot(root, file));
  nameUncountedPages(settings, hasBuild, isMeasured, selects, problems);
  const runners = completeRunners(coverage, byFile, answers, { ...settings, scope: ownScope }, problems);

  // Threads log in any order.
  const warnings = problems.filter((problem) => !isLoss(problem)).sort((a, b) => compareText(a.text, b.text));
  const told = inOrderOfTelling([...warnings, ...problems.filter(isLoss)]);
  return { coverage, loaded, scope, runners, copies, log: entries, problems: told };
}

import { readFileSync } from 'node:fs';
import { generatedFolders, isOwnSource } from '../../basics/generated.ts';
import { reasonOf } from '../../basics/messages.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { fileFromDetail, mergeDetail } from '../../coverage/detail.ts';
import { countedFile } from '../../coverage/from-layout.ts';
import { type Coverage, compareText, type FileCoverage } from '../../coverage/model.ts';
import { holds, lists, type Runner } from '../../coverage/runner.ts';
import { scopeSelector } from '../../coverage/selection.ts';
import { measures } from '../../instrument/instrument.ts';
import { packLayout } from '../../instrument/layout/packed.ts';
import { undoneDuties } from '../../problems/duties.ts';
import { type LogEntry, readLog } from '../../problems/log.ts';
import { inOrderOfTelling, isLoss, type Problem, warning } from '../../problems/problem.ts';
import { originalsOf } from '../../remap/remap.ts';
import { layoutOfSource } from '../../remap/source-layout.ts';
import { Untraced } from '../../remap/untraced.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import { type Copies, pathsOfCopies, withoutCopies } from './copies.ts';
import { countedByFile } from './counted-files.ts';
import { nameDamagedFiles } from './damaged-files.ts';
import { type Counted, presentDigest } from './edited-files.ts';
import { nameInstrumentedFolders, nameUncountedBuilds } from './framework-builds.ts';
import { nameLostFiles } from './lost-files.ts';
import { nameOtherRuntimes } from './other-runtimes.ts';
import { nameUncountedPages } from './pages.ts';
import { runnersOf } from './runner-files.ts';

/** Folds all that the run's threads have counted so far into coverage. */
export function collect(settings: RunSettings): {
  coverage: Coverage;
  runners: Runner[];
  problems: Problem[];
  log: LogEntry[];
  copies: Copies;
} {
  const { folder, engine } = settings;
  const problems: Problem[] = [];
  nameDamagedFiles(settings, problems);
  const entries = readLog(folder);
  const runners = runnersOf(folder);
  const logged = entries.flatMap((entry) => ('file' in entry && entry.file) || []);
  const { byFile, copies } = withoutCopies(countedByFile(settings, problems), logged, settings);
  const scope = { ...settings.scope, copies: pathsOfCopies(copies, settings.scope.root) };
  const generatedFolderOf = generatedFolders(scope.root);
  const isGenerated = (file: string): boolean => !!generatedFolderOf(file);
  const [selects, selectsAlone] = [scopeSelector({ ...scope, runners }, true), scopeSelector(scope)].map(
    (isInScope) => (file: string) => isInScope(file) && !isGenerated(file),
  );
  const traced = new Set<string | undefined>();
  const untraced = new Untraced();
  const coverage: Coverage = new Map();
  const pathOf = (file: string): string => relativeToRoot(scope.root, file);
  const add = (file: FileCoverage): void => {
    // A file can run in several forms. Its statements are added up before its lines are derived, as in nyc.
    const known = coverage.get(file.path)?.detail;
    const added = known && file.detail;
    coverage.set(file.path, added ? fileFromDetail(file.path, mergeDetail(known, added)) : file);
  };
  const warn = (file: string, problem: string): unknown => problems.push(warning(`${pathOf(file)}:${problem}`));
  const lose = (file: string, why: string): unknown =>
    isGenerated(file) || problems.push({ kind: 'unmeasured', text: `${pathOf(file)} is lost: ${why}`, file });
  // A package's gate is about its own tests, whatever those of another package ran.
  const isGatedApart = (file: string): boolean =>
    runners.some((runner) => runner.thresholds.length > 0 && holds(runner, file));
  /** Files of which an older text ran, and those of which the present one did. */
  const [outdated, current] = [new Set<string>(), new Set<string>()];

  const addForm = ({ record, counts }: Counted, isPresent: boolean): void => {
    const { file, layout, map } = record;
    if (measures(engine, 'conditions') && !layout.decisions && selects(file))
      warn(
        file,
        ' it ran without counters for conditions. A build needs --measure too, and Babel alone cannot count them',
      );
    // A map that holds its sources tells by itself which of them have changed.
    const isUsable = isPresent || !!map?.json.includes('"sourcesContent":["');
    const stale = new Set<string>();
    const isListed = runners.some((runner) => lists(runner, file));
    const context = {
      root: scope.root,
      selects: (original: string) =>
        (selects(original) || (isListed && selectsAlone(original))) && isOwnSource(original, file, generatedFolderOf),
      engine,
      warn,
      lose,
      untraced,
      stale: (original: string) => stale.add(original),
    };
    const originals = map && originalsOf({ ...record, map }, isUsable ? counts : undefined, context);
    for (const [original, detail] of originals ?? []) {
      add(fileFromDetail(pathOf(original), detail));
      traced.add(generatedFolderOf(file));
      (isUsable && !stale.has(original) ? current : outdated).add(original);
    }
    if (originals || !selects(file)) return;
    if (isPresent) add(countedFile(pathOf(file), layout, counts));
    (isPresent ? current : outdated).add(file);
  };

  for (const forms of byFile.values()) {
    const digest = presentDigest(forms, folder);
    for (const form of forms) {
      const { mayNotRun, isForeign, file } = form.record;
      if ((form.counts || !mayNotRun) && !(isForeign && isGatedApart(file)))
        addForm(form, form.record.digest === digest);
    }
  }
  for (const file of outdated) {
    if (current.has(file)) continue;
    try {
      const layout = !coverage.has(pathOf(file)) && layoutOfSource(file, readFileSync(file, 'utf8'), engine).layout;
      if (layout) add(countedFile(pathOf(file), packLayout(layout)));
      warn(file, ' only an older version of it ran, so it has no counts. Build it again, or run it again');
    } catch (error) {
      lose(file, `it was edited after it ran, and now cannot be read: ${reasonOf(error)}`);
    }
  }
  problems.push(...undoneDuties(entries.filter((entry) => 'tool' in entry)));
  nameLostFiles(entries, byFile.keys(), selects, isGenerated, problems, lose);
  const forms = [...byFile.values()].flat();
  nameOtherRuntimes(settings, forms, selects, problems);
  nameUncountedBuilds(settings, entries, forms, generatedFolderOf, traced, problems);
  nameInstrumentedFolders(settings, problems);
  const hasBuild = forms.some(({ isBuilt }) => isBuilt);
  nameUncountedPages(settings, hasBuild, (file) => byFile.has(file) || coverage.has(pathOf(file)), selects, problems);
  problems.push(...untraced.warnings(coverage, pathOf).map(warning));
  // Threads log in any order.
  const warnings = problems.filter((problem) => !isLoss(problem)).sort((a, b) => compareText(a.text, b.text));
  const told = inOrderOfTelling([...warnings, ...problems.filter(isLoss)]);
  return { coverage, runners, copies, log: entries, problems: told };
}

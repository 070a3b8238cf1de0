/** Gathers what the gates need, beyond coverage itself, and has them judge. */

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, listSome } from '../../basics/messages.ts';
import { warn } from '../../basics/stderr.ts';
import { placeChanges } from '../../change/diff-paths.ts';
import { withKnownNames } from '../../change/disk-names.ts';
import { changesSince, findBase } from '../../change/git.ts';
import { lineMover } from '../../change/line-mover.ts';
import { readDiff } from '../../change/read-diff.ts';
import type { FileChange } from '../../change/types.ts';
import { type Coverage, sortedFiles } from '../../coverage/model.ts';
import { scopeSelector } from '../../coverage/selection.ts';
import { totalsOf } from '../../coverage/totals.ts';
import { endingOf } from '../../gate/absent.ts';
import { compareWithBaseline } from '../../gate/baseline.ts';
import { branchesOfChange } from '../../gate/changed-branches.ts';
import { coverageOfChange } from '../../gate/changed-lines.ts';
import { judgeAll } from '../../gate/gates.ts';
import { runnerThresholds } from '../../gate/runner-thresholds.ts';
import { findStale } from '../../gate/stale.ts';
import { measures } from '../../instrument/instrument.ts';
import { damaged, inOrderOfTelling, isLoss, type Problem, textsOf, warning } from '../../problems/problem.ts';
import type { Report } from '../../report/report.ts';
import { nestedThresholdWarnings } from '../../settings/nested-thresholds.ts';
import type { GateSettings, Settings } from '../../settings/settings.ts';
import type { Collected } from '../collect/collected.ts';
import { readInputs } from '../collect/inputs.ts';
import { addAbsentSources, withChangedFiles } from './absent-sources.ts';
import { presentSources, sourceLinesOf } from './sources-on-disk.ts';
import { findUnseen } from './unseen.ts';

export interface Checked {
  /** Each once, in the order in which they are told. */
  problems: Problem[];
  report: Report;
  /** Whether there is a gate, and lost data that it must not pass on. */
  untrusted: boolean;
}

const SOURCE_EXTENSIONS = ['.js', '.cjs', '.mjs', '.jsx', '.ts', '.cts', '.mts', '.tsx'];

/** Checks all that can be checked before the program runs, and returns the function that does the rest. */
export async function planCheck(settings: Settings): Promise<(collected: Collected) => Checked> {
  const { gates } = settings;
  const { root, addsAbsent: all, allowEmpty } = settings.files;
  const findChanges = await planChanges(gates, root);
  const baseline = gates.baseline
    ? await readInputs([gates.baseline], settings.files, { ...gates, isBaseline: true })
    : undefined;

  return (collected) => {
    const { coverage, run } = collected;
    if (all && (!run || collected.mixed)) addAbsentSources(collected, settings);
    const problems = [...collected.problems, ...(baseline?.problems ?? [])];
    if (run?.ending && gates.checks !== false)
      problems.push(...nestedThresholdWarnings(root, coverage.keys()).map(warning));
    let changes: FileChange[] | undefined;
    try {
      const found = findChanges?.(coverage, baseline?.coverage);
      const named = found && withKnownNames(found, root, coverage, baseline?.coverage);
      changes = named?.changes;
      problems.push(...(named?.unclear ?? []).map(damaged));
    } catch (error) {
      // The run is over by now, and its reports are still to be written.
      if (!(error instanceof InputError)) throw error;
      problems.push(damaged(error.message));
    }
    const sources = changes && presentSources(collected, settings);
    if (changes && sources && !run?.ending) problems.push(...findStale(changes, coverage, sources).map(damaged));
    const completed = changes && withChangedFiles(collected, changes, settings, problems);
    const absent = completed?.absent ?? [];
    const change =
      changes &&
      completed &&
      coverageOfChange(changes, completed.coverage, (path, added) =>
        sourceLinesOf(resolve(root, path), sources?.textOf(path), added),
      );
    const changedBranches = change && gates.changedBranches !== undefined ? branchesOfChange(change) : undefined;
    const comparison =
      baseline &&
      compareWithBaseline(inScope(baseline.coverage, collected), coverage, changes ?? [], {
        isGone: goneTest(root, coverage, !!gates.since),
        moverOf: lineMover,
      });

    const files = sortedFiles(coverage);
    const totals = totalsOf(files);
    // A run has files without conditions where Babel alone could read them, or where it did not measure any.
    const bare =
      run && settings.files.conditions ? files.filter((file) => !file.conditions).map(({ path }) => path) : undefined;
    const unrecorded = bare ? { ...collected.unrecorded, conditions: bare } : collected.unrecorded;
    if (bare?.length) problems.push(warning(`conditions were not measured in ${listSome(bare)}`));
    // A changed file that `--all` cannot parse is met twice.
    const distinct = inOrderOfTelling(problems);
    const { verdicts, isGated, untrusted } = judgeAll(gates, {
      files,
      unrecorded,
      measuredAnything: totals.lines.found > 0 && run?.loaded !== 0,
      change,
      changedBranches,
      uncovered: all ? absent : [],
      comparison,
      problems: distinct,
      fromRunners: runnerThresholds(run?.runners ?? [], gates),
      allowEmpty,
    });
    const report = {
      root,
      files,
      totals,
      verdicts,
      change,
      changedBranches,
      absent,
      comparison,
      unseen: isGated ? findUnseen(collected, changes ?? [], settings) : undefined,
      missing: textsOf(distinct.filter(isLoss)),
      skipsMarkup: run && !measures(run.options.engine, 'templates'),
    };
    return { report, untrusted, problems: distinct };
  };
}

async function planChanges(
  { since, diff }: GateSettings,
  root: string,
): Promise<((coverage: Coverage, baseline?: Coverage) => FileChange[]) | undefined> {
  if (since) {
    const base = findBase(since, root);
    return (coverage, baseline) =>
      changesSince(
        base,
        root,
        new Set([...SOURCE_EXTENSIONS, ...[...coverage.keys(), ...(baseline?.keys() ?? [])].map(endingOf)]),
      );
  }
  if (!diff) return undefined;
  const changes = await readDiff(diff);
  if (changes.length === 0) warn(`the diff ${diff} is empty, so no line counts as changed`);
  return (coverage) => placeChanges(changes, root, coverage);
}

/** What the run would not have measured cannot have lost its coverage. */
function inScope(baseline: Coverage, { run }: Collected): Coverage {
  if (!run) return baseline;
  const selects = scopeSelector(run.options.scope);
  return new Map([...baseline].filter(([path]) => selects(resolve(run.options.scope.root, path))));
}

/** Without git's word, a file is taken for deleted when it is missing and the others are at hand. */
function goneTest(root: string, coverage: Coverage, changesAreWhole: boolean): (path: string) => boolean {
  const exists = (path: string): boolean => existsSync(resolve(root, path));
  const sourcesAtHand = changesAreWhole || [...coverage.keys()].some(exists);
  return (path) => sourcesAtHand && !exists(path);
}

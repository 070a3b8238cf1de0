/** The last run is the sum of all that were kept in its folder, and of those that are still going. */
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { digestOfFile } from '../../basics/digest.ts';
import { InputError, listSome } from '../../basics/messages.ts';
import { damaged, type Problem, warning } from '../../problems/problem.ts';
import { idOfRun, keptRunsIn, readRuns } from '../../run/last-run.ts';
import { type UnfinishedRun, unfinishedRunsIn } from '../../run/live-runs.ts';
import type { KnownLayouts } from '../../saved/file.ts';
import { type KeptRun, keptRunOf, savedRunOf } from '../../saved/kept-run.ts';
import { RunSum } from '../../saved/sum.ts';
import { withoutReports } from '../../saved/travel.ts';
import type { SavedRun } from '../../saved/types.ts';

interface FoundRuns {
  /** Their files, oldest first. */
  kept: string[];
  unfinished: UnfinishedRun[];
}

export function findRuns(given: readonly string[], exceptId?: string): FoundRuns {
  const folders = [...new Set(given.map((folder) => resolve(folder)))];
  const announced = folders.flatMap(unfinishedRunsIn);
  const kept = folders.flatMap(keptRunsIn).filter((path) => idOfRun(path) !== exceptId);
  const keptAt = new Map(kept.map((path) => [path, statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0]));
  kept.sort((a, b) => Number(keptAt.get(a)) - Number(keptAt.get(b)));
  const known = new Set([exceptId, ...kept.map(idOfRun)]);
  return { kept, unfinished: announced.filter(({ id }) => !known.has(id)) };
}

/** One at a time, so that only their sum is held. */
export function* eachRun({ kept, unfinished }: FoundRuns): Iterable<SavedRun> {
  const layouts: KnownLayouts = new Map();
  for (const path of kept) yield* readRuns(path, layouts);
  for (const { counts } of unfinished) if (counts) yield savedRunOf(counts);
}

export function sumOfRuns(runs: Iterable<SavedRun>, root: string): SavedRun | undefined {
  const sum = new RunSum((path, _next, known) => known === undefined || known !== digestOfFile(resolve(root, path)));
  for (const run of runs) sum.add(run);
  const total = sum.finish();
  const changed = listSome([...sum.conflicts]);
  if (changed)
    total?.problems.push(
      warning(`these files changed between the runs, so their later counts alone are used: ${changed}`),
    );
  return total;
}

/** What a run with `--no-clean` reports and gates. Returns nothing if there is no other run. */
export function addedToEarlierRuns(own: KeptRun, folder: string, id: string): KeptRun | undefined {
  const found = findRuns([folder], id);
  if (found.kept.length + found.unfinished.length === 0) return undefined;
  const { root } = own.options.scope;
  // Runs side by side are what `--no-clean` is for, and each is judged on all that is known when it ends.
  const problems = found.unfinished.map(({ counts, problem }) => (counts ? warning(problem.text) : problem));
  function* runs(): Iterable<SavedRun> {
    // Each run's runners have had their reports.
    for (const run of eachRun(found)) yield withoutReports(run);
    yield savedRunOf(own);
  }
  try {
    const total = sumOfRuns(runs(), root);
    const sum = total && keptRunOf(total, root);
    return sum && { ...sum, problems: [...problems, ...sum.problems, ...nameEdited(sum, own)] };
  } catch (error) {
    // The program has run, and its reports are still to be written.
    if (!(error instanceof InputError)) throw error;
    return { ...own, problems: [damaged(`${error.message}, without --no-clean`)] };
  }
}

function nameEdited({ digests = new Map(), options }: KeptRun, own: KeptRun): Problem[] {
  const edited = [...digests].flatMap(([path, digest]) => {
    const today = digest && !own.coverage.has(path) && digestOfFile(resolve(options.scope.root, path));
    return today && today !== digest ? path : [];
  });
  const text = `these files have the counts of an earlier run, and were edited since: ${listSome(edited)}`;
  return edited.length > 0 ? [warning(`${text}. Run the tests again, without --no-clean`)] : [];
}

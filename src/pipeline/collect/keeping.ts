/** The steps by which a run becomes the last run. Until the last of them, its notice keeps a later gate from passing. */
import { damaged } from '../../problems/problem.ts';
import { forgetRuns, keepRun } from '../../run/last-run.ts';
import { announceRun, forgetUnfinishedRuns } from '../../run/live-runs.ts';
import type { MeasureOptions } from '../../run/measure.ts';
import type { KeptRun } from '../../saved/kept-run.ts';

export interface Keeper {
  /** The name that the run is kept under. */
  id: string;
  started(runFolder: string): void;
  /** Returns the reason if it fails. */
  keep(run: KeptRun): string | undefined;
  fail(reason: string): void;
  /** For a program that never started, and so has no coverage to miss. */
  cancel(): void;
}

export function startKeeping(runs: string, replaces: boolean, began: number, options: MeasureOptions): Keeper {
  const notice = announceRun(runs, began, options);
  const whyOlderStay = replaces ? forgetRuns(runs) : undefined;
  if (replaces) forgetUnfinishedRuns(runs, notice.id);
  const stale = whyOlderStay
    ? [damaged(`older runs in ${runs} could not be removed, and are counted too: ${whyOlderStay}. Delete them`)]
    : [];
  return {
    id: notice.id,
    started: (folder) => notice.update({ folder }),
    keep(run) {
      const failure = keepRun(runs, notice.id, { ...run, problems: [...run.problems, ...stale] });
      if (failure) notice.update({ failure });
      else notice.withdraw();
      return failure;
    },
    fail: (failure) => notice.update({ failure }),
    cancel: notice.withdraw,
  };
}

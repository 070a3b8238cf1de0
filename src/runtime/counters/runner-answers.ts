/** What a test runner says of each file when its run ends. The collecting process has no matcher of the runner's. */
import type { RunnerSettings } from '../../coverage/runner.ts';

/**
 * - `listed`: it counts, even if it never loads.
 * - `counted`: it counts once it has loaded.
 * - `skipped`: it would count in a whole run, and this one is partial, as with `--changed`.
 * - `left out`: it never counts.
 */
export type FileAnswer = 'listed' | 'counted' | 'skipped' | 'left out';

/** All its paths are absolute. A runner that watches answers after each run, and the answers add up. */
export interface RunnerAnswers extends RunnerSettings {
  id: string;
  /** Every source below its root, and all that ran under it. */
  files: Record<string, FileAnswer>;
  /** Its test files, setup files and tools, which are left out also where its choice of files does not apply. */
  testCode: string[];
  /** For an owner, the files whose counts the runner does not take from it, though it may count the files. */
  disregarded?: Record<string, string[]>;
  ignoredMethods?: string[];
  /** Whether it applies its patterns to the sources of compiled code too. */
  matchesOriginals?: boolean;
  /** Whether a file with nothing to count, such as one of types alone, is absent from its coverage. */
  omitsEmptyFiles?: boolean;
}

/** In the place of a project: the runner's own process, outside its tests, as when it runs a transformer. */
export const OUTSIDE_TESTS = 'own';
/** The same, while it reads its configuration. */
export const IN_CONFIGURATION = 'config';

/** Each set of counters has an owner: a runner, one of a runner's projects, or nobody. */
export function ownerOf(runnerId: string, project?: string): string {
  return project ? `${runnerId}:${project}` : runnerId;
}

export function runnerIdOf(owner: string): string {
  return owner.split(':')[0];
}

import type { Outline } from '../coverage/function-rows.ts';
import type { FileCoverage, Measure } from '../coverage/model.ts';
import type { Watermarks } from '../coverage/percent.ts';
import type { Totals } from '../coverage/totals.ts';
import type { ChangeCoverage, ChangedBranches, Comparison, Verdict } from '../gate/types.ts';
import type { SavedRun } from '../saved/types.ts';
import type { Unseen } from './unseen.ts';

export const GROUPINGS = ['folder', 'package'] as const;
export type Grouping = (typeof GROUPINGS)[number];

/** All that there is to tell. */
export interface Report {
  root: string;
  /** Sorted by path. */
  files: FileCoverage[];
  totals: Totals;
  verdicts: Verdict[];
  change?: ChangeCoverage;
  /** Only where a gate asks for them. */
  changedBranches?: ChangedBranches;
  /** The changed sources that no input has, sorted. */
  absent?: string[];
  comparison?: Comparison;
  /** The command that the coverage came from, without any word that might be a secret. */
  command?: string;
  /** What is known to be missing from the figures, such as code that ran unmeasured. */
  missing?: string[];
  /** What a gate did not look at. Only where there is a gate. */
  unseen?: Unseen;
  /** Whether the markup of components is known not to be counted. */
  skipsMarkup?: boolean;
  /** Only where there is an index, and a reporter that shows it. */
  tests?: ShownTests;
  /** Absent from a runner's part of a report. */
  toSavedRun?(): SavedRun;
}

/** Which test ran what. */
export interface ShownTests {
  /** Sorted, and each once. */
  labels: string[];
  /** The files whose text is not the one that the index knows. */
  outdated: string[];
  /** False if a run lost counts. */
  complete: boolean;
  linesOf(path: string): TestedLines;
}

export interface TestedLines {
  /** For each line that has tests, ascending places in `labels`. */
  lines: Map<number, readonly number[]>;
  /** Those on which nothing starts. They have the tests of the statement around them, but need not have run. */
  inner: Set<number>;
}

export interface RenderOptions {
  colour: boolean;
  /** The terminal's columns, or Infinity. */
  width: number;
  skipFull: boolean;
  watermarks?: Partial<Record<Measure, Watermarks>>;
  strictLcov: boolean;
  groupBy?: Grouping;
  /** The top folder of the repository, if it is known. */
  repository?: string;
  commitOf(): string | undefined;
  /** The outline of a file's source, where that is at hand. */
  outlineOf(file: FileCoverage): Outline | undefined;
}

/** A report's text piece by piece, so that a large one is never held whole. */
export type Pieces = Iterable<string> | AsyncIterable<string>;

export type Render = (report: Report, options: RenderOptions) => Pieces;

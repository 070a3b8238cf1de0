import type { FileCoverage, Tally } from '../coverage/model.ts';

export interface Verdict {
  passed: boolean;
  /** One sentence, with the actual and the required figures. */
  text: string;
  /** Which list of lines explains it. */
  about?: 'change' | 'branches' | 'lost';
  /** How many more hits would pass. */
  short?: number;
}

export interface ChangedFile {
  file: FileCoverage;
  /** Every added or edited line, whether it can run or not. */
  changed: number[];
  /** Of the changed lines that can run. */
  tally: Tally;
  missed: number[];
}

export interface ChangeCoverage {
  /** Sorted by path. */
  files: ChangedFile[];
  tally: Tally;
}

/** The branch arms on changed lines. */
export interface ChangedBranches {
  /** The files with an arm that was not taken, and the lines of those arms. */
  missed: { path: string; lines: number[] }[];
  tally: Tally;
}

export interface FileDifference {
  path: string;
  /** Lines, absent for a file that is on one side only. */
  before?: Tally;
  after?: Tally;
  /** Unchanged lines that were covered and no longer are, by their present numbers. */
  lost: number[];
}

export interface Comparison {
  /** The files that differ, sorted by path. */
  files: FileDifference[];
  before: Tally;
  after: Tally;
  /** `before` and `after` are lines. A side that did not record branches has none here. */
  branches: { before?: Tally; after?: Tally };
  lost: number;
  /** Whether the baseline has any file in common with the present coverage. */
  overlaps: boolean;
}

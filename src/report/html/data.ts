/** What the reporter writes into the page, and the page's script reads. */

export type Ratio = [hit: number, found: number];

export type MeasureName = 'lines' | 'functions' | 'branches' | 'statements';

export interface FileEntry extends Partial<Record<MeasureName, Ratio>> {
  path: string;
  /** Which block holds its `FileBody`, and where in it. Absent from the totals when `unloaded` is set. */
  block: [block: number, place: number];
  /** A changed file that the run never loaded. */
  unloaded?: true;
}

export type Range = [first: number, last: number];

export interface FunctionEntry {
  file: number;
  name: string;
  line: number;
  lines: Ratio;
}

/** Read at once: all that the overview needs. */
export interface Index {
  project: string;
  files: FileEntry[];
  /** Those with the most missed lines, the worst first. */
  functions: FunctionEntry[];
  verdicts: { passed: boolean; text: string }[];
  change?: { lines: Ratio; files: { path: string; lines: Ratio; first: number; missed: Range[] }[] };
  baseline?: { before: Ratio; after: Ratio; files: { path: string; before?: Ratio; after?: Ratio; lost: Range[] }[] };
}

/** Unpacked when its file is opened. */
export interface FileBody {
  source?: string;
  /** Why there is no source. */
  problem?: string;
  numbers: number[];
  counts: number[];
  /** The stretches that never ran, in order and apart. */
  missed: [line: number, column: number, endLine: number, endColumn: number][];
  /** What else was missed on a line that ran. */
  notes: [line: number, text: string][];
  changed: number[];
  /** Changed lines that did not run, including those that continue a statement. */
  missedChanged: number[];
  lost: number[];
}

export const INDEX_ID = 'index';
export const BLOCK_ID = 'block-';

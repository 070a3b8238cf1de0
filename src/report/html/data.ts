/** What the reporter writes into the page, and the page's script reads. */
import type { LineRange } from '../../coverage/lines.ts';
import type { Measure } from '../../coverage/model.ts';
import type { Watermarks } from '../../coverage/percent.ts';

export type Ratio = [hit: number, found: number];

export interface FileEntry extends Partial<Record<Measure, Ratio>> {
  path: string;
  /** Which block holds its source and its records, and its place among that block's files. */
  block: [block: number, place: number];
  /** A changed file that the run never loaded, which is in no total. */
  unloaded?: true;
}

export interface FunctionEntry {
  file: number;
  name: string;
  line: number;
  lines: Ratio;
}

/** Read at once: all that the overview needs. */
export interface Index {
  project: string;
  /** When the page was made, in milliseconds, at which commit, and from what. */
  about: { date: number; commit?: string; command?: string };
  /** Those of lines, which serve for the whole page. */
  watermarks?: Watermarks;
  files: FileEntry[];
  /** Those of each folder with the most missed lines, the worst first. */
  functions: FunctionEntry[];
  /** Whether the page has a `Catalogue`. */
  hasTests?: true;
  verdicts: { passed: boolean; text: string }[];
  /** What the figures are known to lack. */
  missing?: string[];
  /** What the gates did not look at. */
  unseen: string[];
  change?: { lines: Ratio; files: { path: string; lines: Ratio; first: number; missed: LineRange[] }[] };
  changedBranches?: { arms: Ratio; files: { path: string; missed: LineRange[] }[] };
  /** The changed sources that no input has. */
  absent?: string[];
  baseline?: {
    before: Ratio;
    after: Ratio;
    files: { path: string; before?: Ratio; after?: Ratio; lost: LineRange[] }[];
  };
}

/**
 * A block is unpacked when one of its files is opened. It is gzip data: a line of JSON with a `FileHead` for
 * each file, then the files' packed records, then their sources in UTF-8. Like with like compresses best.
 */
export interface FileHead {
  recordBytes: number;
  sourceBytes: number;
  /** Why there is no source. */
  problem?: string;
  /** In JavaScript and TypeScript, U+2028 and U+2029 end a line too. */
  isScript?: true;
  changed?: number[];
  /** Changed lines that did not run, including those that continue a statement. */
  missedChanged?: number[];
  lost?: number[];
  /** What never happened to the conditions of a line. */
  notes?: [line: number, text: string][];
  /** Set for a component whose markup is not counted. */
  skipsMarkup?: true;
}

/** Like the other blocks about tests, it is JSON in gzip. */
export interface Catalogue {
  labels: string[];
  outdated: string[];
  complete: boolean;
  /** Those that a test ran, each with the place of its `PackedLines`. */
  files: [path: string, block: number, place: number][];
}

/**
 * Sets of tests, lines, and each line's place in `sets`, with its bits inverted if nothing starts on the line.
 * Ascending numbers are written as the gaps between them.
 */
export type PackedLines = [sets: number[][], lines: number[], places: number[]];

export const FUNCTIONS_SHOWN = 8;

export const INDEX_ID = 'index';
export const BLOCK_ID = 'block-';
export const CATALOGUE_ID = 'catalogue';
export const TEST_LINES_ID = 'test-lines-';
/** For each file of the catalogue, the tests that ran any of it, as gaps. */
export const REACH_ID = 'reach';

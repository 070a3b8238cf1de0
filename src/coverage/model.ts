import type { Span } from '../basics/span.ts';

export type { Span };

export interface Tally {
  hit: number;
  found: number;
}

export const MEASURES = ['statements', 'branches', 'functions', 'lines'] as const;
/** With the one that istanbul lacks, and that is measured only on request. */
export const ALL_MEASURES = [...MEASURES, 'conditions'] as const;
export type Measure = (typeof ALL_MEASURES)[number];

/** The lines that can run, ascending, in parallel arrays: a tracefile may hold millions. */
export interface Lines {
  numbers: Float64Array;
  counts: Float64Array;
  /** A digest of the checksum that the producer gave each line, or 0 where it gave none. */
  checksums?: Uint32Array;
}

export interface FunctionCount {
  name: string;
  /** 0 where the producer did not say. */
  line: number;
  /** 0 where the producer did not say. */
  endLine: number;
  /** Its place among the functions of its line, which keeps them in source order. */
  rank: number;
  count: number;
}

/** Branch arms, sorted, four numbers each: line, block, arm and times taken. See `branches.ts`. */
export interface Branches {
  rows: Float64Array;
  /** The block and arm ids that are text, sorted. */
  labels: readonly string[];
}

export interface StatementDetail {
  span: Span;
  count: number;
}

export interface FunctionDetail {
  name: string;
  declaration: Span;
  body: Span;
  count: number;
}

export interface BranchDetail {
  kind: string;
  span: Span;
  /** The block number of its BRDA records. */
  block: number;
  /** The `else` that an `if` lacks has no span. */
  arms: { span: Span | null; count: number }[];
}

export interface DecisionDetail {
  line: number;
  shape: string;
  conditions: { span: Span; text: string; counts: Outcomes }[];
}

/** How often it was true, and false, without being masked. -1 stands for an outcome that cannot happen. */
export type Outcomes = [whenTrue: number, whenFalse: number];

/** As LCOV has it: known by its line, the size of its group and its place in that. */
export interface Condition {
  line: number;
  size: number;
  index: number;
  /** That of an optional chain ends in `?.`, and is true where its value is not nullish. */
  text: string;
  counts: Outcomes;
}

/** Counts with columns, which a live run and istanbul's JSON have and LCOV has not. */
export interface Detail {
  statements: StatementDetail[];
  functions: FunctionDetail[];
  branches: BranchDetail[];
  decisions?: DecisionDetail[];
}

/** Any of the records may be made when they are asked for, so a loop should ask once. */
export interface FileCoverage {
  /** Relative to the root where the file is under it, with forward slashes. */
  path: string;
  readonly lines: Lines;
  /** Absent when functions were not recorded; empty when the file has none. */
  readonly functions?: FunctionCount[];
  /** Absent when branches were not recorded; empty when the file has none. */
  readonly branches?: Branches;
  readonly detail?: Detail;
  /** Absent when conditions were not recorded. */
  conditions?: Condition[];
  /** Totals that a producer gave without the records behind them. */
  stated?: Partial<Record<Measure, Tally>>;
  /** What it was joined from, where tools described it differently. See `dialects.ts`. */
  readonly dialects?: readonly FileCoverage[];
  /** Tallies a measure's records without making them. */
  countRecords?(measure: Measure): Tally | undefined;
}

/** Files by their path. */
export type Coverage = Map<string, FileCoverage>;

/** Counts are exact up to here, and stay here once they pass it. */
export const MAX_COUNT = 2 ** 53;

export function addCounts(a: number, b: number): number {
  return Math.min(a + b, MAX_COUNT);
}

/** Orders by UTF-16 code unit, so that no locale changes a report. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Source order: by start, and the longer of two spans that start together first. */
export function compareSpans(a: Span, b: Span): number {
  return a[0] - b[0] || a[1] - b[1] || b[2] - a[2] || b[3] - a[3];
}

export function spanHolds(span: Span, line: number, column: number): boolean {
  const started = line > span[0] || (line === span[0] && column >= span[1]);
  return started && (line < span[2] || (line === span[2] && column < span[3]));
}

export function sortedFiles(coverage: Coverage): FileCoverage[] {
  return [...coverage.values()].sort((a, b) => compareText(a.path, b.path));
}

/** A run as its file holds it. Every path is relative to the run's root, with forward slashes, and the root is ''. */
import type { Span } from '../coverage/model.ts';
import type { RunnerSettings } from '../coverage/runner.ts';
import type { SelectionPart } from '../coverage/selection.ts';
import type { EngineChoice } from '../instrument/instrument.ts';
import type { Problem } from '../problems/problem.ts';

/** What there is to count in a file. A span takes four numbers: its line and column, and those of its end. */
export interface SavedLayout {
  /** A span for each. */
  statements: number[];
  /** For each, the spans of its declaration and its body. */
  functions: number[];
  names: string[];
  /** For each: its branch's span, block and place in `kinds`, and its own span or zeros. */
  arms: number[];
  kinds: string[];
  decisions?: { line: number; shape: string; conditions: { span: Span; text: string }[] }[];
}

export interface SavedCounts {
  layout: SavedLayout;
  /** One for each statement, function and arm, and then two for each condition: true, and false. */
  counts: number[];
}

/** Stands among the `owners` for the run as a whole. */
export const WHOLE_RUN = 'run';

/** The run, or a runner by its place in `runners`. */
export type Owner = typeof WHOLE_RUN | number;

export interface SavedFile extends SavedCounts {
  path: string;
  /** The `portableDigest` of its source, unless that was gone when the run ended. */
  digest?: string;
  /** Whose coverage has these counts. A file is listed again for a runner whose counts differ. */
  owners: Owner[];
}

export interface SavedScope {
  /** One for each way in which the runs of a sum chose their files. */
  selections: SelectionPart[];
  defaultExcludes: boolean;
  scriptFolder?: string;
  copies: string[];
  fromRunners?: { counted: string[]; leftOut: string[] };
}

export interface RunFacts {
  /** How many measured files the program itself loaded. */
  loaded: number;
  failed: boolean;
  engine: EngineChoice;
  scope: SavedScope;
}

/** What only the last run has, as it never leaves its machine. */
export interface LocalFacts {
  began: number;
  perTest?: boolean;
  commandLine?: string;
}

export interface SavedRun extends RunFacts {
  local?: LocalFacts;
  /** Those that a later gate must know of. */
  problems: Problem[];
  runners: RunnerSettings[];
  files: SavedFile[];
  /** The coverage that other tools measured: for each file, LCOV or istanbul's JSON. */
  imported: string[];
}

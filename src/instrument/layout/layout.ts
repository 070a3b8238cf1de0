import type { Program } from 'oxc-parser';
import type { Span } from '../../basics/span.ts';

export type { Span };

export interface StatementLayout {
  span: Span;
  slot: number;
}

export interface FunctionLayout {
  name: string;
  /** Its name, or its first character where it has none of its own. */
  declaration: Span;
  body: Span;
  slot: number;
}

export interface BranchLayout {
  kind: string;
  span: Span;
  block: number;
  /** The `else` that an `if` lacks has no span. */
  arms: { span: Span | null; slot: number }[];
}

/** An expression of `&&`, `||` and `!`, or one `?.`, which is true where it goes on. */
export interface DecisionLayout {
  line: number;
  /** Equal for decisions whose outcomes mean the same. */
  shape: string;
  conditions: { span: Span; text: string; slots: [whenTrue: number, whenFalse: number] }[];
}

/** Where a file's counters sit. Things that always run together share a slot. */
export interface Layout {
  slots: number;
  statements: StatementLayout[];
  functions: FunctionLayout[];
  branches: BranchLayout[];
  /** Absent unless conditions are measured. */
  decisions?: DecisionLayout[];
}

export type ModuleKind = 'module' | 'commonjs';

export interface EngineInput {
  source: string;
  /** Its extension tells the syntax. */
  path: string;
  kind?: ModuleKind;
  /** The variable that holds the file's counters. See `counterName`. */
  counters: string;
  /** Off for compiled code, whose originals hold the hints that count. */
  hints: boolean;
  /** The names of class methods that are left out, as by a hint. */
  ignoredMethods: string[];
  /** Whether `if (import.meta.vitest)` blocks are left out. */
  ignoresTests: boolean;
  /** The path of the Vue or Svelte component that the source was compiled from. */
  component?: string;
  /** Whether a bundler will read the code for the modules that it requests. */
  isForBundler?: boolean;
  conditions?: boolean;
  /** Whether the code is not wanted. */
  isForLayout?: boolean;
}

export interface Insertion {
  at: number;
  text: string;
}

export interface Instrumented {
  code: string;
  /** Absent when a hint leaves the whole file out. */
  layout?: Layout;
  /** The tree of the source, from the fast engine. */
  program?: Program;
  /** Whether it has an `export`. */
  exports: boolean;
  /** Problems with hints, each starting with its line number. */
  warnings: string[];
  /** What was inserted where, if the code is otherwise the source. */
  insertions?(): Insertion[];
}

export type Engine = (input: EngineInput) => Instrumented;

/** The engine does not accept the source as a program. */
export class ParseError extends Error {
  readonly line: number;

  constructor(message: string, line: number) {
    super(message);
    this.line = line;
  }
}

import type { Test, TestFile } from '../coverage/recording.ts';
import type { EngineChoice } from '../instrument/instrument.ts';

/** For each file of a checkout, by its path from the root, git's name for its content. */
export type Snapshot = Record<string, string>;

export interface IndexedTestFile extends TestFile {
  digest: string;
  /** The other test files that it imports. */
  imports: number[];
}

/** A function, or a whole file. */
export interface Outline {
  /** Of its text without the bodies of the functions inside it. */
  digest: string;
  inner: Outline[];
}

export interface IndexedOutline extends Outline {
  /** The test files that depend on it, as a place in `sets`. */
  files: number;
  inner: IndexedOutline[];
}

export interface IndexedSource {
  /** Ascending lists of numbers, of tests or of test files. */
  sets: (readonly number[])[];
  /** Statements and functions in source order. `tests` is a place in `sets`. */
  items: { line: number; endLine: number; isFunction: boolean; tests: number }[];
  outline: IndexedOutline;
}

/** What is known without opening any source's part. */
export interface Contents {
  engine: EngineChoice;
  testFiles: IndexedTestFile[];
  tests: Test[];
  helpers: string[];
  /** Absent from an index in which a file's top level has only the test files that loaded it. */
  knowsImports?: true;
  /** False if the run lost counts. */
  complete: boolean;
  /** The checkout as the run found it, if it was one. */
  snapshot?: Snapshot;
}

export interface TestIndex extends Contents {
  /** The index's name in messages. */
  name: string;
  sources: Map<string, { digest: string; open(): IndexedSource }>;
}

/** Which tests ran which code, in one run. Tests, test files and sets of them go by their place in these lists. */
import type { Span } from './model.ts';

export interface TestFile {
  path: string;
  /** Whether all its tests had their turn. Of one that was killed or filtered, too little is known. */
  whole: boolean;
}

export interface Test {
  file: number;
  /** Its suites and its name. What ran outside any test has none. */
  name: string;
  /** Whether it shares hits with a test that ran at the same time. */
  overlaps: boolean;
}

/** Ascending numbers of the tests that ran something, and of the test files that may depend on it. */
export interface Users {
  tests: readonly number[];
  files: readonly number[];
}

export interface RecordedFile {
  statements: { span: Span; users: Users }[];
  /** One that a compiler has dissolved has no `users`. */
  functions: { line: number; body: Span; users?: Users }[];
  /** The test files that may depend on its having been loaded. */
  loadedBy: readonly number[];
}

export interface Recording {
  testFiles: TestFile[];
  tests: Test[];
  /** Each source file's part is made when it is asked for, so that they need not all be held. */
  sources: Map<string, () => RecordedFile>;
  /** The project files that were loaded, and are neither measured nor test files. */
  helpers: string[];
  /** Whether some tests ran under no runner that dascov knows, and so go by their process. */
  byProcess: boolean;
}

export function union(lists: Iterable<readonly number[]>): readonly number[] {
  const distinct = [...new Set(lists)];
  return distinct.length === 1 ? distinct[0] : [...new Set(distinct.flat())].sort((a, b) => a - b);
}

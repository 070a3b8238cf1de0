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
}

export interface Recording {
  testFiles: TestFile[];
  tests: Test[];
  /** Each source file's part is made when it is asked for, so that they need not all be held. */
  sources: Map<string, () => RecordedFile>;
  /** For each source file, the test files that may depend on its having been loaded. */
  loaders: Map<string, readonly number[]>;
  /** For each compiled file that was loaded: its originals, and those test files. */
  builds: { originals: string[]; loadedBy: readonly number[] }[];
  /** The project files that were loaded, and are neither measured nor test files. */
  helpers: string[];
  /** Whether some tests ran under no runner that dascov knows, and so go by their process. */
  byProcess: boolean;
}

/** Lists up to this long are quicker to walk again than to recognize. */
const SHORT = 8;
/** All zeros between calls. */
let taken = new Uint8Array(1024);

/** Of ascending lists. If one holds all the others it is returned itself, so that equal sets tend to be one object. */
export function union(lists: Iterable<readonly number[]>): readonly number[] {
  const found: number[] = [];
  let longest: readonly number[] = found;
  let walked: Set<readonly number[]> | undefined;
  let [most, last, ascends] = [0, -1, true];
  for (const list of lists) {
    if (list.length > SHORT) {
      walked ??= new Set();
      if (walked.has(list)) continue;
      walked.add(list);
    }
    if (list.length > most) {
      longest = list;
      most = list.length;
    }
    for (let i = 0; i < list.length; i++) {
      const number = list[i];
      if (number >= taken.length) taken = grown(taken, number * 2);
      if (taken[number] === 1) continue;
      taken[number] = 1;
      found.push(number);
      if (number < last) ascends = false;
      last = number;
    }
  }
  for (let i = 0; i < found.length; i++) taken[found[i]] = 0;
  if (found.length === most) return longest;
  if (!ascends) {
    const sorted = new Uint32Array(found).sort();
    for (let i = 0; i < found.length; i++) found[i] = sorted[i];
  }
  return found;
}

function grown(marks: Uint8Array, length: number): Uint8Array<ArrayBuffer> {
  const larger = new Uint8Array(length);
  larger.set(marks);
  return larger;
}

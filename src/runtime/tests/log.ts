/**
 * With `--per-test`, each thread keeps a log beside its counters, a line of JSON for each entry. Its life is a row of
 * _stretches_, counted from 0, in each of which the same tests are running.
 */
export const TESTS_ENDING = '.tests';
/** Tells a new process which stretch of which thread started it, as `<thread> <stretch>`. */
export const ORIGIN_VARIABLE = 'DASCOV_ORIGIN';

export interface Stretch {
  /** The tests that are running, by their order of starting. */
  tests: number[];
  /** The test file that has the thread's modules to itself, as under Jest. */
  scope?: string;
  /** Whether a module is being loaded, whose work later tests may use. */
  loading?: boolean;
}

/**
 * What a stretch has hit. For each file: the number of its counters, how many slots follow, and those slots. A file
 * without slots was loaded. A thread numbers its counters from 0, in the order in which they are `named`.
 */
export type Hits = number[];

export type LogEntry =
  | { origin: string | null; script?: string }
  | { test: string; file: string }
  /** Ends a stretch, and starts the next. */
  | { hits: Hits; named?: string[]; next: Stretch }
  /** A test file of this thread. It is `whole` once all its tests have had their turn. */
  | { file: string; whole: boolean | 'if all passed' }
  /** All the tests of a file, which several threads may share. */
  | { file: string; declares: string[] }
  /** A project file that was loaded, and that the run does not measure. */
  | { unmeasured: string }
  /** What an earlier stretch started is still running during a test of this file. */
  | { outlives: number; file: string }
  | { ended: true };

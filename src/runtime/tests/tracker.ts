/** Notes which counters each test hits. Its work grows with what a test touches, and not with all the counters. */
import { basename } from 'node:path';
import { runInThisContext } from 'node:vm';
import { openSync, writeAll } from '../../basics/disk.ts';
import { afterExitListeners } from '../counters/store.ts';
import { type Hits, type LogEntry, ORIGIN_VARIABLE, type Stretch, TESTS_ENDING } from './log.ts';

/** The slots of one file that this stretch has hit, and a mark for each, so that it is listed once. */
interface Marks {
  number: number;
  seen: Uint8Array;
  /** Only the first `size` are of this stretch. */
  slots: number[];
  size: number;
  listed: boolean;
}

type Counter = (slot: number) => void;

export interface RunningTest {
  number: number;
  parent?: RunningTest;
}

export class TestTracker {
  private readonly stem: string;
  private readonly marks = new Map<string, Marks>();
  private unnamed: string[] = [];
  private descriptor: number | undefined;
  private touched: Marks[] = [];
  private readonly running = new Set<RunningTest>();
  /** For a stretch, how many of the processes and threads that it started are alive. */
  private readonly alive = new Map<number, number>();
  private readonly written = new Set<string>();
  private scope: string | undefined;
  private loading = false;
  private requires = 0;
  private started = 0;
  private stretch = 0;
  private watchesExit = false;
  private readonly atExit: (() => void)[] = [];
  /** Made in the program's realm, as V8 inlines no call into another. */
  private readonly counterOf: (counts: Float64Array, seen: Uint8Array, touch: Counter) => Counter = runInThisContext(
    '(counts, seen, touch) => (slot) => { counts[slot]++; if (seen[slot] === 0) touch(slot); }',
  );

  /** `stem` is the path, less its ending, of the thread's counter file. */
  constructor(stem: string) {
    this.stem = stem;
    const threads = process.getBuiltinModule('node:worker_threads');
    const origin =
      (!threads.isMainThread && threads.getEnvironmentData(ORIGIN_VARIABLE)) || process.env[ORIGIN_VARIABLE];
    this.write({ origin: typeof origin === 'string' ? origin : null, script: process.argv[1] });
  }

  /** The counting function of a file that starts to run. */
  open(counters: string, counts: Float64Array): Counter {
    if (this.running.size > 0 && !this.scope && !this.loading) {
      this.loading = true;
      this.turn();
      // An ES module has run by the next microtask. The end of CommonJS is known exactly.
      Promise.resolve().then(() => this.endLoading());
    }
    const marks = this.marksOf(counters, counts.length);
    return this.counterOf(counts, marks.seen, (slot) => this.mark(marks, slot));
  }

  /** Notes hits that were counted elsewhere, as in a page. */
  touch(counters: string, size: number, slots: readonly number[]): void {
    const marks = this.marksOf(counters, size);
    for (const slot of slots) if (!marks.seen[slot]) this.mark(marks, slot);
  }

  startRequire(): void {
    this.requires++;
  }

  endRequire(): void {
    this.requires--;
    this.endLoading();
  }

  /** `names` are those of its suites, and its own. A test inside another does not overlap with it. */
  start(file: string, names: readonly string[], parent?: RunningTest): RunningTest {
    this.addFile(file);
    for (const outlives of this.alive.keys()) this.writeOnce({ outlives, file });
    const test = { number: this.started++, parent };
    this.running.add(test);
    this.turn({ test: names.join(' > '), file });
    return test;
  }

  end(test: RunningTest | undefined): void {
    if (test && this.running.delete(test)) this.turn();
  }

  addFile(file: string): void {
    this.writeOnce({ file, whole: false });
    this.watchExit();
  }

  /** All the tests of a file have had their turn, and none was left out by a filter. */
  finishFile(file: string, whole: true | 'if all passed' = true): void {
    this.turn({ file, whole });
  }

  /** For a runner that spreads a file over threads: it is whole once all these tests have run, in whichever. */
  declare(file: string, tests: readonly (readonly string[])[]): void {
    this.writeOnce({ file, declares: tests.map((names) => names.join(' > ')) });
    this.watchExit();
  }

  /** From here on, modules are loaded anew for this test file alone, or again for the thread as a whole. */
  setScope(file: string | undefined): void {
    if (file) this.addFile(file);
    this.scope = file;
    this.running.clear();
    this.turn();
  }

  noteUnmeasured(file: string): void {
    this.writeOnce({ unmeasured: file });
    this.watchExit();
  }

  onExit(action: () => void): void {
    this.atExit.push(action);
    this.watchExit();
  }

  /** What a process or thread that starts now is to be told. */
  origin(): string {
    return `${basename(this.stem)} ${this.stretch}`;
  }

  /** Returns the function to call when that process or thread has ended. */
  startChild(): () => void {
    const { stretch, alive } = this;
    if (this.running.size === 0 && !this.scope) return () => {};
    alive.set(stretch, (alive.get(stretch) ?? 0) + 1);
    return () => {
      const left = (alive.get(stretch) ?? 1) - 1;
      if (left > 0) alive.set(stretch, left);
      else alive.delete(stretch);
    };
  }

  private watchExit(): void {
    if (this.watchesExit) return;
    this.watchesExit = true;
    afterExitListeners(() => {
      for (const action of this.atExit.splice(0)) action();
      this.turn({ ended: true });
    });
  }

  private endLoading(): void {
    if (!this.loading || this.requires > 0) return;
    this.loading = false;
    this.turn();
  }

  private marksOf(counters: string, size: number): Marks {
    if (!this.marks.has(counters)) this.unnamed.push(counters);
    const marks = this.marks.get(counters) ?? {
      number: this.marks.size,
      seen: new Uint8Array(size),
      slots: [],
      size: 0,
      listed: false,
    };
    this.marks.set(counters, marks);
    this.list(marks);
    return marks;
  }

  private mark(marks: Marks, slot: number): void {
    marks.seen[slot] = 1;
    marks.slots[marks.size++] = slot;
    this.list(marks);
  }

  private list(marks: Marks): void {
    if (!marks.listed) this.touched.push(marks);
    marks.listed = true;
  }

  /** Ends this stretch and starts the next, after any other entry. */
  private turn(...before: LogEntry[]): void {
    const hits: Hits = [];
    for (const marks of this.touched) {
      const { seen, slots, size } = marks;
      hits.push(marks.number, size);
      for (let i = 0; i < size; i++) {
        seen[slots[i]] = 0;
        hits.push(slots[i]);
      }
      marks.size = 0;
      marks.listed = false;
    }
    this.touched = [];
    const parents = new Set([...this.running].map(({ parent }) => parent));
    const tests = [...this.running].flatMap((test) => (parents.has(test) ? [] : test.number));
    const next: Stretch = { tests, scope: this.scope, loading: this.loading || undefined };
    this.stretch++;
    this.write(...before, { hits, named: this.unnamed.length > 0 ? this.unnamed : undefined, next });
    this.unnamed = [];
  }

  private writeOnce(entry: LogEntry): void {
    const key = JSON.stringify(entry);
    if (!this.written.has(key)) this.write(entry);
    this.written.add(key);
  }

  private write(...entries: LogEntry[]): void {
    try {
      this.descriptor ??= openSync(this.stem + TESTS_ENDING, 'a');
      writeAll(this.descriptor, Buffer.from(entries.map((entry) => `${JSON.stringify(entry)}\n`).join('')));
    } catch {
      // Its test files are then never whole, and so always selected.
    }
  }
}

/** Reads the threads' logs, and links each thread to the stretch that started it. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { type Hits, type LogEntry, type Stretch, TESTS_ENDING } from '../../runtime/tests/log.ts';

export interface Thread {
  name: string;
  script?: string;
  origin?: { thread: Thread; stretch: number };
  children: Thread[];
  tests: { name: string; file: string }[];
  /** With the other test files that may use what it started. */
  stretches: (Stretch & { outlivedInto: string[] })[];
  /** Its test files, and whether each is whole. */
  files: Map<string, boolean>;
  unmeasured: string[];
  /** The names of its counters, by their number in its hits. */
  counters: string[];
  ended: boolean;
}

function* entriesOf(folder: string, name: string): Iterable<LogEntry> {
  const bytes = readBytes(join(folder, name + TESTS_ENDING)) ?? Buffer.alloc(0);
  // What follows the last line break was cut short by the thread's death.
  for (let start = 0, end = bytes.indexOf(10); end >= 0; start = end + 1, end = bytes.indexOf(10, start)) {
    yield JSON.parse(bytes.toString('utf8', start, end));
  }
}

/** `onHits` hears of each stretch that has ended. */
export function readThreads(
  folder: string,
  hasPassed: boolean,
  onHits: (thread: Thread, stretch: number, hits: Hits) => void,
): Thread[] {
  const threads = new Map<string, Thread>();
  const declared = new Map<string, string[]>();
  const origins = new Map<Thread, string>();
  for (const file of readdirSync(folder).filter((file) => file.endsWith(TESTS_ENDING))) {
    const name = file.slice(0, -TESTS_ENDING.length);
    const stretches: Thread['stretches'] = [{ tests: [], outlivedInto: [] }];
    const thread: Thread = {
      name,
      children: [],
      tests: [],
      stretches,
      files: new Map(),
      unmeasured: [],
      counters: [],
      ended: false,
    };
    threads.set(name, thread);
    for (const entry of entriesOf(folder, name)) {
      if ('hits' in entry) {
        for (const counters of entry.named ?? []) thread.counters.push(counters);
        onHits(thread, stretches.push({ ...entry.next, outlivedInto: [] }) - 2, entry.hits);
      } else if ('test' in entry) thread.tests.push({ name: entry.test, file: entry.file });
      else if ('outlives' in entry) stretches[entry.outlives].outlivedInto.push(entry.file);
      else if ('whole' in entry)
        thread.files.set(
          entry.file,
          (entry.whole && (entry.whole === true || hasPassed)) || !!thread.files.get(entry.file),
        );
      else if ('declares' in entry) declared.set(entry.file, entry.declares);
      else if ('unmeasured' in entry) thread.unmeasured.push(entry.unmeasured);
      else if ('ended' in entry) thread.ended = true;
      else {
        thread.script = entry.script;
        if (entry.origin) origins.set(thread, entry.origin);
      }
    }
  }
  for (const [thread, origin] of origins) {
    const [name, stretch] = origin.split(' ');
    const parent = threads.get(name);
    if (!parent?.stretches[Number(stretch)]) continue;
    thread.origin = { thread: parent, stretch: Number(stretch) };
    parent.children.push(thread);
  }
  settleShared([...threads.values()], declared);
  return [...threads.values()];
}

function settleShared(threads: Thread[], declared: Map<string, string[]>): void {
  if (declared.size === 0) return;
  const finished = new Set(
    threads.flatMap(({ tests, stretches }) => {
      const cutShort = stretches[stretches.length - 1].tests;
      return tests.flatMap(({ file, name }, number) => (cutShort.includes(number) ? [] : `${file} ${name}`));
    }),
  );
  for (const [file, names] of declared) {
    const isWhole = names.every((name) => finished.has(`${file} ${name}`));
    for (const { files } of threads) if (files.has(file)) files.set(file, isWhole);
  }
}

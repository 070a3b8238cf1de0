/** Joins the threads' logs with the layouts, into which tests ran which code. */
import { join } from 'node:path';
import { relativeToRoot } from '../../basics/paths.ts';
import type { Coverage, Detail } from '../../coverage/model.ts';
import { type RecordedFile, type Recording, type Users, union } from '../../coverage/recording.ts';
import { scopeSelector } from '../../coverage/selection.ts';
import { FUNCTION_SIZE } from '../../instrument/packed-layout.ts';
import { readEntries } from '../../runtime/counters/counter-file.ts';
import type { FileRecord } from '../../runtime/counters/record.ts';
import { COUNTERS_ENDING, readRecord } from '../../runtime/counters/run-folder.ts';
import { readBytes } from '../../runtime/disk.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import { detailOf } from '../counted.ts';
import { originalsOf } from '../originals/originals.ts';
import { presentDigest } from '../versions.ts';
import { Owners } from './owners.ts';
import { type Chain, SlotUsers } from './slot-users.ts';
import { readThreads, type Thread } from './threads.ts';

/** A layout is given its slots' numbers for counts, raised past what matching takes for "ran at least once". */
const FIRST_SLOT = 2;
const NOBODY: Users = { tests: [], files: [] };

/** One form in which a source file ran. */
interface Form {
  numbered: Detail;
  functionSlots: Set<number>;
  users: SlotUsers;
}

/** `coverage` tells which files there are to record. */
export function recordTests(settings: RunSettings, coverage: Coverage): Recording {
  const { folder, scope } = settings;
  const byCounters = new Map<string, SlotUsers>();
  const usersOf = (counters: string): SlotUsers =>
    byCounters.get(counters) ?? (byCounters.set(counters, new SlotUsers()).get(counters) as SlotUsers);
  /** What each thread's log has, so that the rest of its counts can be found. */
  const logged = new Map<Thread, Map<string, Set<number>>>();
  const threads = readThreads(folder, (thread, stretch, hits) => {
    const seen = logged.get(thread) ?? new Map<string, Set<number>>();
    logged.set(thread, seen);
    for (const [counters, slots] of Object.entries(hits)) {
      usersOf(counters).add(thread, stretch, slots);
      const known = seen.get(counters) ?? new Set();
      for (const slot of slots) known.add(slot);
      seen.set(counters, known);
    }
  });
  for (const thread of threads) {
    if (thread.ended) continue;
    for (const { name, counts } of countersOf(folder, thread)) {
      const known = logged.get(thread)?.get(name);
      const rest = [...counts.keys()].filter((slot) => counts[slot] > 0 && !known?.has(slot));
      if (rest.length > 0 || !known) usersOf(name).add(thread, thread.stretches.length - 1, rest);
    }
  }

  const owners = new Owners(threads, scope);
  const forms = new Map<string, Form[]>();
  const outdated = new Set<string>();
  for (const [counters, users] of byCounters) {
    const record = readRecord(folder, counters);
    if (!record) continue;
    const isPresent = record.digest === presentDigest([{ counters, record, counts: undefined }], folder);
    const functionSlots = new Set(record.layout.functions.filter((_, at) => at % FUNCTION_SIZE === 0));
    for (const [file, numbered] of numberedOriginals(record, settings, (file) => outdated.add(file))) {
      if (!isPresent) outdated.add(file);
      forms.set(file, [...(forms.get(file) ?? []), { numbered, functionSlots, users }]);
    }
    // Every stretch gets its owner now, so that the list of tests is whole before any source is asked for.
    for (const { thread, stretch } of users.visits) owners.of(thread, stretch);
  }
  const sources: Recording['sources'] = new Map();
  for (const [file, each] of forms) {
    const path = relativeToRoot(scope.root, file);
    // Of a file that was edited during the run nothing sure is known.
    if (coverage.has(path) && !outdated.has(file)) sources.set(path, () => recorded(each, owners));
  }
  return { ...owners.summary(), sources };
}

function* countersOf(folder: string, { name }: Thread): Iterable<{ name: string; counts: Float64Array }> {
  for (const stem of [name, `${name}-at-exit`]) {
    const bytes = readBytes(join(folder, stem + COUNTERS_ENDING));
    try {
      if (bytes) yield* readEntries(new Uint8Array(bytes));
    } catch {
      // Collecting has named the damage, which makes the index incomplete.
    }
  }
}

function numberedOriginals(
  record: FileRecord,
  { scope, engine }: RunSettings,
  stale: (file: string) => void,
): [string, Detail][] {
  const { layout, map, file } = record;
  const numbers = Float64Array.from({ length: layout.slots }, (_, slot) => slot + FIRST_SLOT);
  const context = { root: scope.root, selects: scopeSelector(scope), engine, warn() {}, lose() {}, stale };
  return (map && originalsOf({ ...record, map }, numbers, context)) ?? [[file, detailOf(layout, numbers)]];
}

function recorded(forms: Form[], owners: Owners): RecordedFile {
  const known = new Map<Chain, Users>();
  const usersOf = ({ users }: Form, number: number): Users => {
    const last = users.chains[number - FIRST_SLOT];
    if (!last) return NOBODY;
    let found = known.get(last);
    if (!found) {
      const all: Users[] = [];
      for (let at: Chain | undefined = last; at; at = at.before) all.push(owners.of(at.thread, at.stretch));
      found = joined(all);
      known.set(last, found);
    }
    return found;
  };

  const statements = new Map<string, RecordedFile['statements'][number]>();
  const functions = new Map<string, RecordedFile['functions'][number]>();
  for (const form of forms) {
    for (const { span, count } of form.numbered.statements) {
      const other = statements.get(String(span));
      statements.set(String(span), {
        span,
        users: other ? joined([other.users, usersOf(form, count)]) : usersOf(form, count),
      });
    }
    for (const { declaration, body, count } of form.numbered.functions) {
      const other = functions.get(String(body));
      const own = form.functionSlots.has(count - FIRST_SLOT) ? usersOf(form, count) : undefined;
      const users = other ? own && other.users && joined([own, other.users]) : own;
      functions.set(String(body), { line: declaration[0], body, users });
    }
  }
  const visits = forms.flatMap(({ users }) => users.visits);
  const loadedBy = union(visits.map(({ thread, stretch }) => owners.sharing(thread, stretch)));
  return { statements: [...statements.values()], functions: [...functions.values()], loadedBy };
}

function joined(all: Users[]): Users {
  if (all.length === 1) return all[0];
  return { tests: union(all.map(({ tests }) => tests)), files: union(all.map(({ files }) => files)) };
}

/** Joins the threads' logs with the layouts, into which tests ran which code. */

import { join } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { generatedFolders, isOwnSource } from '../../basics/generated.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { detailOf } from '../../coverage/from-layout.ts';
import type { Coverage, Detail, Span } from '../../coverage/model.ts';
import { type RecordedFile, type Recording, type Users, union } from '../../coverage/recording.ts';
import { scopeSelector } from '../../coverage/selection.ts';
import { FUNCTION_SIZE } from '../../instrument/layout/packed.ts';
import { originalsOf } from '../../remap/remap.ts';
import { readEntries } from '../../runtime/counters/counter-file.ts';
import type { FileRecord } from '../../runtime/counters/record.ts';
import { COUNTERS_ENDING, readRecord } from '../../runtime/counters/run-folder.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import type { Hits } from '../../runtime/tests/log.ts';
import { asOriginal, type Copies } from '../collect/copies.ts';
import { countersOf } from '../collect/counted-files.ts';
import { presentDigest } from '../collect/edited-files.ts';
import { Owners } from './owners.ts';
import { type HitStretch, joined, SlotUsers } from './slot-users.ts';
import { readThreads, type Thread } from './threads.ts';

/** A layout is given its slots' numbers for counts, raised past what matching takes for "ran at least once". */
const FIRST_SLOT = 2;
const NOBODY: Users = { tests: [], files: [] };

/** One form in which a source file ran. */
interface Form {
  numbered: () => Detail;
  functionSlots: Set<number>;
  users: SlotUsers;
}

/** `coverage` tells which files there are to record. */
export function recordTests(settings: RunSettings, coverage: Coverage, copies: Copies, hasPassed: boolean): Recording {
  const { folder, scope } = settings;
  const byCounters = new Map<string, SlotUsers>();
  const usersOf = (counters: string): SlotUsers =>
    byCounters.get(counters) ?? (byCounters.set(counters, new SlotUsers()).get(counters) as SlotUsers);
  const stretches: HitStretch[] = [];
  const note = (thread: Thread, stretch: number, hits: Hits): void => {
    if (hits.length === 0) return;
    const visit = { thread, stretch, hits, users: NOBODY, sharing: NOBODY.files };
    stretches.push(visit);
    for (let at = 0; at < hits.length; at += 2 + hits[at + 1]) usersOf(thread.counters[hits[at]]).add(visit, at);
  };
  const threads = readThreads(folder, hasPassed, note);
  for (const thread of threads) {
    if (thread.ended) continue;
    for (const { name, counts } of entriesOf(folder, thread)) {
      const known = byCounters.get(name)?.slotsOf(thread);
      const rest = [...counts.keys()].filter((slot) => counts[slot] > 0 && !known?.has(slot));
      if (rest.length > 0 || !known)
        note(thread, thread.stretches.length - 1, [thread.counters.push(name) - 1, rest.length].concat(rest));
    }
  }

  const owners = new Owners(threads, scope);
  // Every stretch gets its owner now, so that the list of tests is whole before any source is asked for.
  for (const each of stretches) {
    each.users = owners.of(each.thread, each.stretch);
    each.sharing = owners.sharing(each.thread, each.stretch);
  }
  const selects = scopeSelector(scope);
  const generatedFolderOf = generatedFolders(scope.root);
  const forms = new Map<string, Form[]>();
  const outdated = new Set<string>();
  const builds: Recording['builds'] = [];
  const loaders: Recording['loaders'] = new Map();
  for (const [name, users] of byCounters) {
    const counters = countersOf(name);
    const stored = readRecord(folder, counters);
    const record = stored && asOriginal(stored, copies);
    if (!record) continue;
    const isPresent = record.digest === presentDigest([{ counters, record }], folder);
    const functionSlots = new Set(record.layout.functions.filter((_, at) => at % FUNCTION_SIZE === 0));
    const isOwn = (file: string): boolean => isOwnSource(file, record.file, generatedFolderOf);
    const originals = numberedOriginals(
      record,
      settings,
      (file) => selects(file) && isOwn(file),
      (file) => outdated.add(file),
    ).filter(([file]) => isOwn(file));
    if (originals.some(([file]) => file !== record.file))
      builds.push({
        originals: originals.map(([file]) => relativeToRoot(scope.root, file)),
        loadedBy: loadersOf(users),
      });
    for (const [file, numbered] of originals) {
      if (!isPresent) outdated.add(file);
      forms.set(file, [...(forms.get(file) ?? []), { numbered, functionSlots, users }]);
    }
  }
  const sources: Recording['sources'] = new Map();
  for (const [file, each] of forms) {
    const path = relativeToRoot(scope.root, file);
    loaders.set(path, union(each.map(({ users }) => loadersOf(users))));
    // Of a file that was edited during the run nothing sure is known.
    if ((coverage.has(path) || selects(file)) && !outdated.has(file)) sources.set(path, () => recorded(each));
  }
  return { ...owners.summary(), sources, loaders, builds };
}

function loadersOf({ visits }: SlotUsers): readonly number[] {
  return union(visits.map(({ sharing }) => sharing));
}

function* entriesOf(folder: string, { name }: Thread): Iterable<{ name: string; counts: Float64Array }> {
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
  selects: ReturnType<typeof scopeSelector>,
  stale: (file: string) => void,
): [string, () => Detail][] {
  const { layout, map, file } = record;
  const numbers = new Float64Array(layout.slots).map((_, slot) => slot + FIRST_SLOT);
  const context = { root: scope.root, selects, engine, warn() {}, lose() {}, stale };
  const originals = map && originalsOf({ ...record, map }, numbers, context);
  return originals
    ? originals.map(([path, detail]) => [path, () => detail])
    : [[file, () => detailOf(layout, numbers)]];
}

function recorded(forms: Form[]): RecordedFile {
  const statements = new Map<string, RecordedFile['statements'][number]>();
  const functions = new Map<string, RecordedFile['functions'][number]>();
  for (const form of forms) {
    const bySlot = form.users.bySlot();
    const numbered = form.numbered();
    for (const { span, count } of numbered.statements) {
      const key = keyOf(span);
      const other = statements.get(key);
      const own = bySlot[count - FIRST_SLOT] ?? NOBODY;
      statements.set(key, { span, users: other ? joined([other.users, own]) : own });
    }
    for (const { declaration, body, count } of numbered.functions) {
      const key = keyOf(body);
      const other = functions.get(key);
      const own = form.functionSlots.has(count - FIRST_SLOT) ? (bySlot[count - FIRST_SLOT] ?? NOBODY) : undefined;
      const users = other ? own && other.users && joined([own, other.users]) : own;
      functions.set(key, { line: declaration[0], body, users });
    }
  }

  return { statements: [...statements.values()], functions: [...functions.values()] };
}

function keyOf(span: Span): string {
  return `${span[0]} ${span[1]} ${span[2]} ${span[3]}`;
}

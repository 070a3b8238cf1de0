import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, reasonOf } from '../../basics/messages.ts';
import { TEMPORARY_VARIABLE } from '../../basics/windows.ts';
import { addCounts, MAX_COUNT } from '../../coverage/model.ts';
import { damaged, type Problem } from '../../problems/problem.ts';
import { DamagedCounters, readEntries } from '../../runtime/counters/counter-file.ts';
import { COUNTERS_ENDING, PAGE_PREFIX, PENDING_ENDING, RECORD_ENDING } from '../../runtime/counters/run-folder.ts';

/** See `ownerOf`. */
export type CountsByOwner = Map<string, Float64Array>;

export function totalOf(byOwner: CountsByOwner): Float64Array | undefined {
  const [first, ...others] = byOwner.values();
  return others.reduce((sum, counts) => sum.map((count, slot) => addCounts(count, counts[slot])), first);
}

/**
 * Adds up the counters of all threads, by counter name, one file at a time through one buffer.
 * Each name has a sum for each owner, so a file that was loaded and never ran has none.
 */
export function sumCounters(folder: string, problems: Problem[]): Map<string, CountsByOwner> {
  const sums = new Map<string, CountsByOwner>();
  let buffer = new Uint8Array(0);
  const read = (path: string): Uint8Array => {
    const descriptor = openSync(path, 'r');
    try {
      const { size } = fstatSync(descriptor);
      if (buffer.length < size) buffer = new Uint8Array(size);
      return buffer.subarray(0, readSync(descriptor, buffer, 0, size, 0));
    } finally {
      closeSync(descriptor);
    }
  };

  for (const name of listFolder(folder, problems)) {
    const path = join(folder, name);
    try {
      if (name.endsWith(COUNTERS_ENDING)) {
        for (const entry of readEntries(read(path))) addEntry(sums, keyOf(entry), entry.owner, entry.counts);
      } else if (name.endsWith(RECORD_ENDING)) {
        const counters = name.slice(0, -RECORD_ENDING.length);
        sums.set(counters, sums.get(counters) ?? new Map());
      } else if (name.endsWith(PENDING_ENDING)) {
        const [command, why] = readFileSync(path, 'utf8').split('\0');
        const who = `process ${name.split('-')[0]} (${command || 'node'})`;
        problems.push(
          damaged(
            `${who} never reported its counts: it could not map them to a file, and did not write them at its exit${why ? `. ${why}` : ''}`,
          ),
        );
      }
    } catch (error) {
      if (!(error instanceof DamagedCounters) && !errorCode(error)) throw error;
      problems.push(damaged(`the counter file ${path} is damaged, so counts are missing: ${reasonOf(error)}`));
    }
  }
  return sums;
}

/** A page can claim any number of slots, which must not spoil what another has sent. */
function keyOf({ name, counts }: { name: string; counts: Float64Array }): string {
  return name.startsWith(PAGE_PREFIX) ? `${name} ${counts.length}` : name;
}

function listFolder(folder: string, problems: Problem[]): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    problems.push(
      damaged(`the counters in ${folder} are gone: ${reasonOf(error)}. Did the program empty ${TEMPORARY_VARIABLE}?`),
    );
    return [];
  }
}

function addEntry(sums: Map<string, CountsByOwner>, name: string, owner: string, counts: Float64Array): void {
  const byOwner: CountsByOwner = sums.get(name) ?? new Map();
  const [any = counts] = byOwner.values();
  if (any.length !== counts.length) throw new DamagedCounters('it has the wrong number of counters');
  const sum = byOwner.get(owner) ?? new Float64Array(counts.length);
  sums.set(name, byOwner.set(owner, sum));
  for (let slot = 0; slot < counts.length; slot++) {
    const count = counts[slot];
    if (count === 0) continue;
    if (!(count > 0 && count <= MAX_COUNT && Number.isInteger(count))) throw new DamagedCounters('it holds other data');
    sum[slot] = addCounts(sum[slot], count);
  }
}

import { countUpTo } from '../basics/search.ts';
import { addCounts, type Lines } from './model.ts';
import { Prefixes } from './prefixes.ts';

/** Up to this many, sorting by insertion is fast, and needs no new memory. */
export const FEW_RECORDS = 256;

/** Gathers lines in any order and adds up repeats. What `take` returns is good until the next is added. */
export class LineCollector {
  private numbers: Float64Array;
  private counts: Float64Array;
  private checksums: Uint32Array | undefined;
  private readonly takenNumbers = new Prefixes<Float64Array>();
  private readonly takenCounts = new Prefixes<Float64Array>();
  private size = 0;
  private ascending = true;

  constructor(capacity = 64) {
    this.numbers = new Float64Array(capacity || 1);
    this.counts = new Float64Array(capacity || 1);
  }

  add(line: number, count: number): void {
    const at = this.size++;
    if (at === this.numbers.length) this.grow();
    if (at > 0 && this.numbers[at - 1] >= line) this.ascending = false;
    this.numbers[at] = line;
    this.counts[at] = count;
  }

  /** Gives a checksum to the line that was added last. */
  addChecksum(digest: number): void {
    this.checksums ??= new Uint32Array(this.numbers.length);
    this.checksums[this.size - 1] = digest;
  }

  take(): Lines {
    if (!this.ascending && !this.checksums && this.size <= FEW_RECORDS) this.sortInPlace();
    const { size, ascending, checksums } = this;
    const lines: Lines = {
      numbers: this.takenNumbers.of(this.numbers, size),
      counts: this.takenCounts.of(this.counts, size),
    };
    if (checksums) lines.checksums = checksums.subarray(0, size);
    this.size = 0;
    this.ascending = true;
    this.checksums = undefined;
    return ascending ? lines : sortAndAddUp(lines);
  }

  private sortInPlace(): void {
    const { numbers, counts } = this;
    let size = 0;
    for (let i = 0; i < this.size; i++) {
      const line = numbers[i];
      const count = counts[i];
      let at = size;
      while (at > 0 && numbers[at - 1] > line) at--;
      if (at > 0 && numbers[at - 1] === line) {
        counts[at - 1] = addCounts(counts[at - 1], count);
        continue;
      }
      for (let to = size++; to > at; to--) {
        numbers[to] = numbers[to - 1];
        counts[to] = counts[to - 1];
      }
      numbers[at] = line;
      counts[at] = count;
    }
    this.size = size;
    this.ascending = true;
  }

  private grow(): void {
    const capacity = this.numbers.length * 2;
    this.numbers = copyInto(new Float64Array(capacity), this.numbers);
    this.counts = copyInto(new Float64Array(capacity), this.counts);
    this.checksums &&= copyInto(new Uint32Array(capacity), this.checksums);
  }
}

export function copyInto<T extends Uint8Array | Uint32Array | Float64Array>(target: T, source: ArrayLike<number>): T {
  target.set(source);
  return target;
}

function sortAndAddUp(lines: Lines): Lines {
  const all = lines.numbers.toSorted();
  let size = 0;
  for (const line of all) if (size === 0 || line !== all[size - 1]) all[size++] = line;
  const [numbers, counts] = [all.subarray(0, size), new Float64Array(size)];
  const sorted: Lines = { numbers, counts };
  if (lines.checksums) sorted.checksums = new Uint32Array(numbers.length);
  lines.numbers.forEach((line, i) => {
    const at = indexOfLine(sorted, line);
    counts[at] = addCounts(counts[at], lines.counts[i]);
    if (sorted.checksums) sorted.checksums[at] = Math.max(sorted.checksums[at], lines.checksums?.[i] ?? 0);
  });
  return sorted;
}

/** The index of the first line at or after `line`. */
export function indexOfLine({ numbers }: Lines, line: number): number {
  return countUpTo(numbers, line - 1);
}

/** How often a line ran, or undefined when it cannot run. */
export function countOfLine(lines: Lines, line: number): number | undefined {
  const at = indexOfLine(lines, line);
  return lines.numbers[at] === line ? lines.counts[at] : undefined;
}

export function linesFrom(counts: Iterable<[line: number, count: number]>): Lines {
  const collector = new LineCollector();
  for (const [line, count] of counts) collector.add(line, count);
  return collector.take();
}

/** The union of two files' lines. `onConflict` hears of each line whose checksums disagree. */
export function mergeLines(a: Lines, b: Lines, onConflict?: (line: number) => void): Lines {
  const collector = new LineCollector(a.numbers.length + b.numbers.length);
  let i = 0;
  let j = 0;
  while (i < a.numbers.length || j < b.numbers.length) {
    const line = Math.min(a.numbers[i] ?? Infinity, b.numbers[j] ?? Infinity);
    const fromA = a.numbers[i] === line ? i++ : -1;
    const fromB = b.numbers[j] === line ? j++ : -1;
    collector.add(line, addCounts(fromA < 0 ? 0 : a.counts[fromA], fromB < 0 ? 0 : b.counts[fromB]));
    if (!a.checksums && !b.checksums) continue;
    const sumA = a.checksums?.[fromA] ?? 0;
    const sumB = b.checksums?.[fromB] ?? 0;
    if (sumA && sumB && sumA !== sumB) onConflict?.(line);
    collector.addChecksum(Math.max(sumA, sumB));
  }
  return collector.take();
}

export type LineRange = [first: number, last: number];

/** Joins ascending line numbers into ranges. A range runs on over lines that `lines` says cannot run. */
export function joinRanges(numbers: Iterable<number>, lines?: Lines): LineRange[] {
  const ranges: LineRange[] = [];
  for (const line of numbers) {
    const open = ranges.at(-1);
    const next = open && lines?.numbers[indexOfLine(lines, open[1] + 1)];
    if (open && (line === open[1] + 1 || line === next)) open[1] = line;
    else ranges.push([line, line]);
  }
  return ranges;
}

export function formatRange([first, last]: LineRange): string {
  return first === last ? String(first) : `${first}-${last}`;
}

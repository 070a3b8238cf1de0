import type { FunctionCount, Numbers, Tally } from '../coverage/model.ts';
import { keep } from '../coverage/slabs.ts';

/** For each function: its line, its end line, its count, and where its name ends. */
const SIZE = 4;
const MOST_FUNCTIONS = 4096;

export interface KeptFunctions {
  tally: Tally;
  list(): FunctionCount[];
}

/**
 * A section's functions while they come as most producers write them: on ascending lines, with ASCII names,
 * and counted in the same order. They need no object and no string each until a report lists them.
 */
export class PlainFunctions {
  declared = 0;
  counted = 0;
  private readonly numbers = new Float64Array(MOST_FUNCTIONS * SIZE);
  private readonly names = Buffer.allocUnsafe(MOST_FUNCTIONS * 64);
  private nameBytes = 0;

  /** Returns false, and changes nothing, for a function that does not fit the pattern. */
  declare(bytes: Buffer, from: number, to: number, line: number, endLine: number): boolean {
    const { numbers, names } = this;
    const at = this.declared * SIZE;
    const fits = at < numbers.length && this.nameBytes + to - from <= names.length;
    if (!fits || (at > 0 && numbers[at - SIZE] >= line)) return false;
    let end = this.nameBytes;
    for (let i = from; i < to; i++) names[end++] = bytes[i];
    numbers[at] = line;
    numbers[at + 1] = endLine < line ? 0 : endLine;
    numbers[at + 2] = 0;
    numbers[at + 3] = this.nameBytes = end;
    this.declared++;
    return true;
  }

  /** Returns false, and changes nothing, unless this is the name of the next function. */
  count(bytes: Buffer, from: number, to: number, count: number): boolean {
    const { numbers, names } = this;
    const at = this.counted * SIZE;
    let start = at === 0 ? 0 : numbers[at - 1];
    if (this.counted === this.declared || numbers[at + 3] - start !== to - from) return false;
    for (let i = from; i < to; i++) if (names[start++] !== bytes[i]) return false;
    numbers[at + 2] = count;
    this.counted++;
    return true;
  }

  take(): KeptFunctions {
    const numbers = keep(this.numbers, this.declared * SIZE);
    const names = this.names.toString('latin1', 0, this.nameBytes);
    const tally = { hit: 0, found: this.declared };
    for (let at = 0; at < numbers.length; at += SIZE) if (numbers[at + 2] > 0) tally.hit++;
    this.declared = this.counted = this.nameBytes = 0;
    return { tally, list: () => listOf(numbers, names) };
  }
}

function listOf(numbers: Numbers, names: string): FunctionCount[] {
  const functions: FunctionCount[] = [];
  for (let at = 0; at < numbers.length; at += SIZE) {
    const name = names.slice(at === 0 ? 0 : numbers[at - 1], numbers[at + 3]);
    functions.push({ name, line: numbers[at], endLine: numbers[at + 1], rank: 0, count: numbers[at + 2] });
  }
  return functions;
}

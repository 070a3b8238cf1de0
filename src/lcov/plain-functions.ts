import type { FunctionCount, Numbers, Tally } from '../coverage/model.ts';
import { keep } from '../coverage/slabs.ts';

/** For each function: its line, its end line, its count, and where its name ends. */
const SIZE = 4;
const MOST_FUNCTIONS = 4096;
const NAME_SLAB_BYTES = 2 ** 19;
/** A section that starts with less room than this starts a new slab. */
const ROOM_FOR_A_SECTION = 2 ** 14;

export interface KeptFunctions extends Tally {
  numbers: Numbers;
  names: Buffer;
  firstName: number;
}

/**
 * A section's functions while they come as most producers write them: on ascending lines, with ASCII names,
 * and counted in the same order. They need no object and no string each until a report lists them.
 */
export class PlainFunctions {
  declared = 0;
  counted = 0;
  private readonly numbers = new Float64Array(MOST_FUNCTIONS * SIZE);
  private names = Buffer.allocUnsafe(NAME_SLAB_BYTES);
  private firstName = 0;
  private namesEnd = 0;

  /** Returns false, and changes nothing, for a function that does not fit the pattern. */
  declare(bytes: Buffer, from: number, to: number, line: number, endLine: number): boolean {
    const { numbers, names } = this;
    const at = this.declared * SIZE;
    const fits = at < numbers.length && this.namesEnd + to - from <= names.length;
    if (!fits || (at > 0 && numbers[at - SIZE] >= line)) return false;
    let end = this.namesEnd;
    for (let i = from; i < to; i++) names[end++] = bytes[i];
    numbers[at] = line;
    numbers[at + 1] = endLine < line ? 0 : endLine;
    numbers[at + 2] = 0;
    numbers[at + 3] = this.namesEnd = end;
    this.declared++;
    return true;
  }

  /** Returns false, and changes nothing, unless this is the name of the next function. */
  count(bytes: Buffer, from: number, to: number, count: number): boolean {
    const { numbers, names } = this;
    const at = this.counted * SIZE;
    let start = at === 0 ? this.firstName : numbers[at - 1] | 0;
    if (this.counted === this.declared || numbers[at + 3] - start !== to - from) return false;
    for (let i = from; i < to; i++) if (names[start++] !== bytes[i]) return false;
    numbers[at + 2] = count;
    this.counted++;
    return true;
  }

  take(): KeptFunctions {
    const { names, firstName, declared } = this;
    let hit = 0;
    for (let i = 0; i < declared; i++) if (this.numbers[i * SIZE + 2] > 0) hit++;
    if (this.namesEnd + ROOM_FOR_A_SECTION > names.length) {
      this.names = Buffer.allocUnsafe(NAME_SLAB_BYTES);
      this.namesEnd = 0;
    }
    this.firstName = this.namesEnd;
    this.declared = this.counted = 0;
    return { hit, found: declared, numbers: keep(this.numbers, declared * SIZE), names, firstName };
  }
}

export function listFunctions({ numbers, names, firstName }: KeptFunctions): FunctionCount[] {
  const text = names.toString('latin1', firstName, numbers[numbers.length - 1]);
  const functions: FunctionCount[] = [];
  for (let at = 0; at < numbers.length; at += SIZE) {
    const name = text.slice(at === 0 ? 0 : numbers[at - 1] - firstName, numbers[at + 3] - firstName);
    functions.push({ name, line: numbers[at], endLine: numbers[at + 1], rank: 0, count: numbers[at + 2] });
  }
  return functions;
}

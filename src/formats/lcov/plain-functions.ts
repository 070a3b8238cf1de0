import { CALLS, END_LINE, FUNCTION_ROW, type FunctionTable, NAME_LENGTH } from '../../coverage/function-table.ts';
import { copyInto } from '../../coverage/lines.ts';

/**
 * A section's functions while they come as most producers write them: on ascending lines, with ASCII names,
 * and counted in the same order. They need no object and no string each.
 */
export class PlainFunctions {
  declared = 0;
  counted = 0;
  private rows = new Float64Array(64 * FUNCTION_ROW);
  private names = Buffer.alloc(1024);
  private declaredBytes = 0;
  private countedBytes = 0;

  /** Returns false, and changes nothing, for a function that does not fit the pattern. */
  declare(bytes: Buffer, from: number, to: number, line: number, endLine: number): boolean {
    const at = this.declared * FUNCTION_ROW;
    if (at > 0 && this.rows[at - FUNCTION_ROW] >= line) return false;
    const needed = this.declaredBytes + to - from;
    if (at === this.rows.length) this.rows = copyInto(new Float64Array(at * 2), this.rows);
    if (needed > this.names.length) this.names = copyInto(Buffer.alloc(needed * 2), this.names);
    const { rows, names } = this;
    let end = this.declaredBytes;
    for (let i = from; i < to; i++) names[end++] = bytes[i];
    rows[at] = line;
    rows[at + END_LINE] = endLine < line ? 0 : endLine;
    rows[at + NAME_LENGTH] = to - from;
    rows[at + CALLS] = 0;
    this.declaredBytes = end;
    this.declared++;
    return true;
  }

  /** Returns false, and changes nothing, unless this is the name of the next function. */
  count(bytes: Buffer, from: number, to: number, count: number): boolean {
    const { rows, names } = this;
    const at = this.counted * FUNCTION_ROW;
    if (this.counted === this.declared || rows[at + NAME_LENGTH] !== to - from) return false;
    let end = this.countedBytes;
    for (let i = from; i < to; i++) if (names[end++] !== bytes[i]) return false;
    rows[at + CALLS] = count;
    this.countedBytes = end;
    this.counted++;
    return true;
  }

  /** Empties it. The result is good until the next function is declared. */
  take(): FunctionTable<Buffer> {
    const rows = this.rows.subarray(0, this.declared * FUNCTION_ROW);
    const names = this.names.subarray(0, this.declaredBytes);
    this.declared = this.counted = this.declaredBytes = this.countedBytes = 0;
    return { rows, names };
  }
}

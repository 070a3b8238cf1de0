import { CALLS, END_LINE, FUNCTION_ROW, type FunctionTable, NAME_LENGTH, RANK } from '../../coverage/function-table.ts';
import { MOST_COMPARED } from '../../coverage/functions.ts';
import { copyInto } from '../../coverage/lines.ts';
import { Prefixes } from '../../coverage/prefixes.ts';

/**
 * A section's functions while they come as most producers write them: in the order of their lines, each once, with ASCII names,
 * and counted in the same order. They need no object and no string each.
 */
export class PlainFunctions {
  declared = 0;
  counted = 0;
  private rows = new Float64Array(64 * FUNCTION_ROW);
  private names = Buffer.alloc(1024);
  private readonly takenRows = new Prefixes<Float64Array>();
  private readonly takenNames = new Prefixes<Buffer>();
  private declaredBytes = 0;
  private countedBytes = 0;

  /** Returns false, and changes nothing, for a function that does not fit the pattern. */
  declare(bytes: Buffer, from: number, to: number, line: number, endLine: number): boolean {
    const at = this.declared * FUNCTION_ROW;
    const lastLine = at > 0 ? this.rows[at - FUNCTION_ROW] : -1;
    const rank = lastLine === line ? this.rows[at - FUNCTION_ROW + RANK] + 1 : 0;
    if (lastLine > line || rank > MOST_COMPARED || (rank > 0 && this.isAmongLast(rank, bytes, from, to))) return false;
    const needed = this.declaredBytes + to - from;
    if (at === this.rows.length) this.rows = copyInto(new Float64Array(at * 2), this.rows);
    if (needed > this.names.length) this.names = copyInto(Buffer.alloc(needed * 2), this.names);
    const { rows, names } = this;
    let end = this.declaredBytes;
    for (let i = from; i < to; i++) names[end++] = bytes[i];
    rows[at] = line;
    rows[at + END_LINE] = endLine < line ? 0 : endLine;
    rows[at + RANK] = rank;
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

  private isAmongLast(count: number, bytes: Buffer, from: number, to: number): boolean {
    for (let back = 1, start = this.declaredBytes; back <= count; back++) {
      const length = this.rows[(this.declared - back) * FUNCTION_ROW + NAME_LENGTH];
      start -= length;
      let same = length === to - from;
      for (let i = 0; same && i < length; i++) same = this.names[start + i] === bytes[from + i];
      if (same) return true;
    }
    return false;
  }

  /** Empties it. The result is good until the next function is declared. */
  take(): FunctionTable<Buffer> {
    const rows = this.takenRows.of(this.rows, this.declared * FUNCTION_ROW);
    const names = this.takenNames.of(this.names, this.declaredBytes);
    this.declared = this.counted = this.declaredBytes = this.countedBytes = 0;
    return { rows, names };
  }
}

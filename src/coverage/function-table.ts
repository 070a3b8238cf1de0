import type { FunctionCount } from './model.ts';

/** Functions without an object each. */
export interface FunctionTable<Names = string | Uint8Array> {
  /** For each function: its line, its end line, its rank, the length of its name, and its count. */
  rows: Float64Array;
  /** All the names, joined, or the UTF-8 of that. */
  names: Names;
}

export const FUNCTION_ROW = 5;
export const END_LINE = 1;
export const RANK = 2;
export const NAME_LENGTH = 3;
export const CALLS = 4;

export function tableOf(functions: FunctionCount[]): FunctionTable {
  const rows = new Float64Array(functions.length * FUNCTION_ROW);
  let names = '';
  functions.forEach(({ line, endLine, rank, name, count }, i) => {
    const at = i * FUNCTION_ROW;
    rows[at] = line;
    rows[at + END_LINE] = endLine;
    rows[at + RANK] = rank;
    rows[at + NAME_LENGTH] = name.length;
    rows[at + CALLS] = count;
    names += name;
  });
  return { rows, names };
}

export function listFunctions({ rows, names }: FunctionTable<string>): FunctionCount[] {
  const functions: FunctionCount[] = [];
  for (let at = 0, start = 0; at < rows.length; start += rows[at + NAME_LENGTH], at += FUNCTION_ROW) {
    const name = names.slice(start, start + rows[at + NAME_LENGTH]);
    functions.push({
      name,
      line: rows[at],
      endLine: rows[at + END_LINE],
      rank: rows[at + RANK],
      count: rows[at + CALLS],
    });
  }
  return functions;
}

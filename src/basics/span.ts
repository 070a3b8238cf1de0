/** A stretch of source. Lines count from 1 and columns from 0, as in istanbul's data. */
export type Span = readonly [line: number, column: number, endLine: number, endColumn: number];

/** More than any line has. */
export const COLUMNS = 2 ** 28;

/** A line and column as one number, in their order. */
export function pointAt(line: number, column: number): number {
  return line * COLUMNS + column;
}

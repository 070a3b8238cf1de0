/** A stretch of source. Lines count from 1 and columns from 0, as in istanbul's data. */
export type Span = readonly [line: number, column: number, endLine: number, endColumn: number];

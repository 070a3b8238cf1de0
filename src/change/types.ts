export interface LineSet {
  readonly size: number;
  has(line: number): boolean;
  /** Ascending. */
  keys(): IterableIterator<number>;
}

export interface AddedLines extends LineSet {
  /** Each line with the column at which its code starts. One of only comments and brackets has none. */
  entries(): IterableIterator<[line: number, column: number | undefined]>;
}

/** What a change did to one file. */
export interface FileChange {
  /** Absent for a new file. */
  before?: string;
  /** Absent for a deleted file. */
  after?: string;
  /** Added and edited lines, by their present numbers. */
  added: AddedLines;
  /** Removed and edited lines, by their former numbers. */
  removed: LineSet;
}

/** From a former line to its present number, for ascending lines. A changed line has none. */
export type LineMover = (line: number) => number | undefined;

/** What a change did to one file. */
export interface FileChange {
  /** Absent for a new file. */
  before?: string;
  /** Absent for a deleted file. */
  after?: string;
  /** Added and edited lines, by their present numbers, ascending. */
  added: Map<number, string>;
  /** Removed and edited lines, by their former numbers, ascending. */
  removed: number[];
}

/** From a former line to its present number, for ascending lines. A changed line has none. */
export type LineMover = (line: number) => number | undefined;

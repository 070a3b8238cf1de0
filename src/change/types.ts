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
  /** Why the diff does not show which lines changed. */
  opaque?: 'binary' | 'submodule';
}

/** What a source file's own text says about its lines. */
export interface SourceLines {
  /** Whether a line has nothing but comments and white space. */
  isBlank(line: number): boolean;
  /** For ascending lines: the first line of the statement that the code at this place continues. */
  statementStart(line: number, column: number): number | undefined;
}

/** From a former line to its present number, for ascending lines. A changed line has none. */
export type LineMover = (line: number) => number | undefined;

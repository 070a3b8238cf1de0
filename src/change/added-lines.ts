import { LineRanges } from './line-ranges.ts';
import type { AddedLines } from './types.ts';

const COMMENT = /\/\*.*?(?:\*\/|$)|\/\/.*|^\s*\*(?:\s.*|\/|$)/g;
/** Brackets, and the keywords that only join blocks. */
const SCAFFOLDING = /[\s{}()[\];,]|\b(?:else|try|finally|catch(?:\s*\(\w+\))?)(?!\w)/g;
/** Settles most lines without the two above. */
const PLAINLY_CODE = /^\s*(?!else|try|finally|catch)[\w$'"]/;

const NO_CODE = 0xffff;
const NO_COLUMNS = new Uint16Array(0);

/** Where a line's code starts. One of only comments and brackets has no such column. */
export function columnOfCode(text: string): number | undefined {
  const column = codeColumn(text);
  return column === NO_CODE ? undefined : column;
}

function codeColumn(text: string): number {
  const hasCode = PLAINLY_CODE.test(text) || text.replace(COMMENT, '').replace(SCAFFOLDING, '') !== '';
  return hasCode ? Math.min(text.search(/[^\s})\]]/), NO_CODE - 1) : NO_CODE;
}

/** Of a line's text it keeps two bytes: where the code starts. */
export class AddedRanges extends LineRanges implements AddedLines {
  columns = NO_COLUMNS;

  addText(line: number, text: string): void {
    const { columns, size } = this;
    if (size === columns.length) {
      this.columns = new Uint16Array(size * 2 || 16);
      this.columns.set(columns);
    }
    this.columns[size] = codeColumn(text);
    this.add(line);
  }

  *entries(): IterableIterator<[line: number, column: number | undefined]> {
    let at = 0;
    for (const line of this.keys()) {
      const column = this.columns[at++];
      yield [line, column === NO_CODE ? undefined : column];
    }
  }
}

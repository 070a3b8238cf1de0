import { countUpTo } from '../../basics/search.ts';
import type { Span } from '../layout/layout.ts';

export { COLUMNS, pointAt } from '../../basics/span.ts';
export { countUpTo };

/** Turns offsets in a source into lines and columns. Lines end where JavaScript says they do. */
export class Positions {
  readonly lineStarts = [0];

  private latest = 1;

  constructor(source: string) {
    const breaks = /\r\n?|[\n\u2028\u2029]/g;
    while (breaks.test(source)) this.lineStarts.push(breaks.lastIndex);
  }

  line(offset: number): number {
    // Most questions are about the line of the last one, or the next.
    const { lineStarts, latest } = this;
    if (offset >= lineStarts[latest - 1] && latest + 1 < lineStarts.length && offset < lineStarts[latest + 1])
      this.latest = offset < lineStarts[latest] ? latest : latest + 1;
    else this.latest = countUpTo(lineStarts, offset) || 1;
    return this.latest;
  }

  span(start: number, end: number): Span {
    const line = this.line(start);
    const endLine = end < this.lineStarts[line] ? line : this.line(end);
    return [line, start - this.lineStarts[line - 1], endLine, end - this.lineStarts[endLine - 1]];
  }
}

export function compareStarts(a: Span, b: Span): number {
  return a[0] - b[0] || a[1] - b[1];
}

const TRIVIA = /\s+|\/\/.*|\/\*[\s\S]*?\*\//y;

/** The offset of the first token at or after `offset`. */
export function skipTrivia(source: string, offset: number): number {
  const first = source.charCodeAt(offset);
  if (first > 47 ? first < 128 : first > 32 && first < 47) return offset;
  let at = offset;
  for (TRIVIA.lastIndex = at; TRIVIA.test(source); ) at = TRIVIA.lastIndex;
  return at;
}

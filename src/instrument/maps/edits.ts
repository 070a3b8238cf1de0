/** Where text was inserted into a source, in few numbers, and the source maps that follow from that. */
import { createRequire } from 'node:module';
import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { Insertion } from '../layout/layout.ts';
import { Positions } from '../syntax/positions.ts';

/** For each line, counted from 0, a column of the source and the length inserted there, in turn and ascending. */
export type Edits = Record<number, number[] | undefined>;

function codec(): typeof import('@jridgewell/sourcemap-codec') {
  return createRequire(import.meta.url)('@jridgewell/sourcemap-codec');
}

export function editsOf(source: string, insertions: readonly Insertion[]): Edits {
  const positions = new Positions(source);
  const edits: Edits = {};
  for (const { at, text } of insertions) {
    const line = positions.line(at) - 1;
    const column = at - positions.lineStarts[line];
    const row = edits[line] ?? [];
    edits[line] = row;
    if (row.at(-2) === column) row[row.length - 1] += text.length;
    else row.push(column, text.length);
  }
  return edits;
}

/** Finds places of the edited text in the source. Asking in ascending order within a line takes linear time. */
export class WayBack {
  /** Whether the last place that was asked for lies in inserted text. */
  wasInserted = false;
  private readonly edits: Edits;
  private line = -1;
  private next = 0;
  private shift = 0;

  constructor(edits: Edits) {
    this.edits = edits;
  }

  column(line: number, column: number): number {
    const row = this.edits[line] ?? [];
    if (line !== this.line) [this.line, this.next, this.shift] = [line, 0, 0];
    while (this.next > 0 && row[this.next - 2] + this.shift > column) {
      this.next -= 2;
      this.shift -= row[this.next + 1];
    }
    while (row[this.next] + this.shift + row[this.next + 1] <= column) {
      this.shift += row[this.next + 1];
      this.next += 2;
    }
    this.wasInserted = row[this.next] + this.shift <= column;
    return this.wasInserted ? row[this.next] : column - this.shift;
  }
}

/** Mappings from each token of the edited text to the source. Inserted text goes with what follows it. */
export function mappingsOfEdits(source: string, edits: Edits): string {
  const lines = source.split(/\r\n?|[\n\u2028\u2029]/).map((text, line) => {
    const row = edits[line] ?? [];
    const segments: SourceMapSegment[] = [];
    let [next, shift] = [0, 0];
    const passEdits = (column: number): void => {
      for (; row[next] <= column; next += 2) {
        segments.push([row[next] + shift, 0, line, row[next]]);
        shift += row[next + 1];
      }
    };
    for (const { index } of text.matchAll(/[\w$]+|\S/g)) {
      passEdits(index);
      segments.push([index + shift, 0, line, index]);
    }
    passEdits(text.length);
    return segments;
  });
  return codec().encode(lines);
}

/** A compiler's mappings to the edited text, which is its source number `source`, made to lead to the text as written. */
export function withOriginalsUnedited(mappings: string, source: number, edits: Edits): string {
  const lines = codec().decode(mappings);
  const back = new WayBack(edits);
  for (const segments of lines) {
    for (const segment of segments) {
      if (segment.length !== 1 && segment[1] === source) segment[3] = back.column(segment[2], segment[3]);
    }
  }
  return codec().encode(lines);
}

/** Mappings from a text, made to start from its edited form. */
export function withGeneratedEdited(mappings: string, edits: Edits): string {
  const lines = codec().decode(mappings);
  lines.forEach((segments, line) => {
    const row = edits[line] ?? [];
    let [next, shift] = [0, 0];
    for (const segment of segments) {
      for (; row[next] <= segment[0]; next += 2) shift += row[next + 1];
      segment[0] += shift;
    }
  });
  return codec().encode(lines);
}

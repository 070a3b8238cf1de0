/** A source map for a tool that gives none, from the stretches of code that it left as they were. */
import { createRequire } from 'node:module';
import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { Positions } from '../syntax/positions.ts';

export interface GuessedMap {
  version: 3;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

/** The work grows with the square of this number of added and removed tokens. */
const MOST_CHANGES = 4000;
/** A shorter stretch may be alike by chance. */
const SHORTEST_STRETCH = 3;

export function tokensOf(text: string): RegExpExecArray[] {
  return [...text.matchAll(/[\w$]+|\S/g)];
}

/** Returns nothing where less than half of the source is found again. */
export function guessedMap(file: string, source: string, code: string): GuessedMap | undefined {
  const require = createRequire(import.meta.url);
  const { diffArrays }: typeof import('diff') = require('diff');
  const { encode }: typeof import('@jridgewell/sourcemap-codec') = require('@jridgewell/sourcemap-codec');
  const [before, after] = [source, code].map(tokensOf);
  const [words, madeWords] = [before, after].map((tokens) => tokens.map(([word]) => word.replace("'", '"')));
  const changes = diffArrays(words, madeWords, { maxEditLength: MOST_CHANGES });
  const [written, made] = [new Positions(source), new Positions(code)];
  const lines = made.lineStarts.map((): SourceMapSegment[] => []);
  let [from, to, kept] = [0, 0, 0];
  for (const { added, removed, count } of changes ?? []) {
    const isKept = !added && !removed && count >= Math.min(SHORTEST_STRETCH, before.length);
    for (let i = 0; !removed && i < (isKept ? count : 1); i++) {
      const [line, column] = made.span(after[to + i].index, after[to + i].index);
      const origin = isKept && written.span(before[from + i].index, before[from + i].index);
      lines[line - 1].push(origin ? [column, 0, origin[0] - 1, origin[1]] : [column]);
    }
    if (isKept) kept += count;
    if (!added) from += count;
    if (!removed) to += count;
  }
  if (kept * 2 < before.length) return undefined;
  return { version: 3, sources: [file], sourcesContent: [source], names: [], mappings: encode(lines) };
}

/** Columns and colours for the reporters that people read in a terminal. */
import { createRequire } from 'node:module';
import type { Tally } from '../coverage/model.ts';
import { formatPercent, levelOf, type Watermarks } from '../coverage/percent.ts';

const require = createRequire(import.meta.url);

const COLOURS = { low: 31, high: 32, medium: 33, bold: 1 };

export function paint(text: string, style: keyof typeof COLOURS | undefined, colour: boolean): string {
  return colour && style && text ? `\x1b[${COLOURS[style]}m${text}\x1b[0m` : text;
}

export function percentCell(tally: Tally | undefined, colour: boolean, watermarks?: Watermarks): string {
  return paint(formatPercent(tally, 2), levelOf(tally, watermarks), colour);
}

/** The columns that text takes up: two for a Chinese character, none for a combining accent. */
export function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : (require('string-width') as typeof import('string-width'))(text);
}

export function padded(text: string, width: number): string {
  return text + ' '.repeat(Math.max(width - widthOf(text), 0));
}

export function widest(texts: Iterable<string>, least = 0): number {
  let width = least;
  for (const text of texts) width = Math.max(width, widthOf(text));
  return width;
}

/** Keeps the end of a path, which tells files apart. */
export function shortenPath(path: string, width: number): string {
  if (widthOf(path) <= width) return path;
  const kept = [...path].slice(1 - width);
  while (widthOf(kept.join('')) >= width) kept.shift();
  return `…${kept.join('')}`;
}

/** cli-table3 takes quadratic time, so it is given a few rows at once. */
const BLOCK_ROWS = 16;
export const GAP = 2;
const BORDERS =
  'top top-mid top-left top-right bottom bottom-mid bottom-left bottom-right left left-mid mid mid-mid right right-mid';

/** A line for each row, with the first column set left and the others right. */
export function* grid(rows: readonly string[][], widths: number[]): Iterable<string> {
  const Table: typeof import('cli-table3') = require('cli-table3');
  const chars = { ...Object.fromEntries(BORDERS.split(' ').map((name) => [name, ''])), middle: ' '.repeat(GAP) };
  for (let first = 0; first < rows.length; first += BLOCK_ROWS) {
    const table = new Table({
      chars,
      colWidths: widths,
      colAligns: widths.map((_, column) => (column === 0 ? 'left' : 'right')),
      style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
    });
    table.push(...rows.slice(first, first + BLOCK_ROWS));
    yield* table.toString().split('\n');
  }
}

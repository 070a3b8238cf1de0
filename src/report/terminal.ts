/** Columns and colours for the reporters that people read in a terminal. */

import Table from 'cli-table3';
import stringWidth from 'string-width';
import type { Tally } from '../coverage/model.ts';
import { formatPercent, levelOf, type Watermarks } from '../coverage/percent.ts';

const COLOURS = { low: 31, high: 32, medium: 33, bold: 1 };
const RESET = '\x1b[0m';

export function paint(text: string, style: keyof typeof COLOURS | undefined, colour: boolean): string {
  return colour && style && text ? `\x1b[${COLOURS[style]}m${text}${RESET}` : text;
}

export function percentCell(tally: Tally | undefined, colour: boolean, watermarks?: Watermarks): string {
  return paint(formatPercent(tally, 2), levelOf(tally, watermarks), colour);
}

/** Text in which each character takes one column. */
const NARROW = /^[ -~…]*$/;

/** The columns that text takes up: two for a Chinese character, none for a combining accent. */
export function widthOf(text: string): number {
  return NARROW.test(text) ? text.length : stringWidth(text);
}

const runsOfSpaces: string[] = [];

export function spaces(count: number): string {
  if (count <= 0) return '';
  runsOfSpaces[count] ??= ' '.repeat(count);
  return runsOfSpaces[count];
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
/** It is also far slower than padding, so it draws no more of a table than a person reads. */
const DRAWN_ROWS = 128;
export const GAP = 2;
const BORDERS =
  'top top-mid top-left top-right bottom bottom-mid bottom-left bottom-right left left-mid mid mid-mid right right-mid';

/** A line for each row, with the first column set left and the others right. */
export function* grid(rows: Iterable<string[]>, widths: number[]): Iterable<string> {
  const waiting: string[][] = [];
  let count = 0;
  for (const row of rows) {
    const line = ++count > DRAWN_ROWS ? narrowLine(row, widths) : undefined;
    if (line === undefined) waiting.push(row);
    if (waiting.length >= (line === undefined ? BLOCK_ROWS : 1)) yield* measuredLines(waiting.splice(0), widths);
    if (line !== undefined) yield line;
  }
  if (waiting.length > 0) yield* measuredLines(waiting, widths);
}

/** Returns nothing unless the row is narrow text that fits, which needs spaces and no measuring. */
function narrowLine(row: string[], widths: number[]): string | undefined {
  let line = '';
  for (let column = 0; column < row.length; column++) {
    const cell = row[column];
    const text = cell[0] === '\x1b' ? cell.slice(cell.indexOf('m') + 1, -RESET.length) : cell;
    const spare = widths[column] - text.length;
    if (spare < 0 || !NARROW.test(text)) return undefined;
    line += column === 0 ? cell + spaces(spare) : spaces(GAP + spare) + cell;
  }
  return line;
}

function measuredLines(rows: string[][], widths: number[]): string[] {
  const table = new Table({
    chars: { ...Object.fromEntries(BORDERS.split(' ').map((name) => [name, ''])), middle: spaces(GAP) },
    colWidths: widths,
    colAligns: widths.map((_, column) => (column === 0 ? 'left' : 'right')),
    style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
  });
  table.push(...rows);
  return table.toString().split('\n');
}

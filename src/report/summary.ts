import { printable } from '../basics/messages.ts';
import { functionRows } from '../coverage/function-rows.ts';
import type { Tally } from '../coverage/model.ts';
import { formatPercent } from '../coverage/percent.ts';
import { isFullyCovered, tallyOf } from '../coverage/totals.ts';
import type { RenderOptions, Report } from './report.ts';
import { padded, widthOf } from './terminal.ts';

const LEAST_NAME_WIDTH = 16;
/** One very long name pushes its own figures along, and not everyone's. */
const MOST_NAME_WIDTH = 100;
const FIGURE_WIDTH = 10;

export function* summary(
  { files, totals }: Pick<Report, 'files' | 'totals'>,
  { outlineOf, skipFull, functions = true }: Pick<RenderOptions, 'outlineOf' | 'skipFull'> & { functions?: boolean },
): Iterable<string> {
  const rows: [name: string, tally: Tally | undefined][] = [];
  for (const file of files) {
    if (skipFull && isFullyCovered(file)) continue;
    rows.push([printable(file.path), tallyOf(file, 'lines')]);
    if (!functions || !file.functions?.length) continue;
    for (const row of functionRows(file, outlineOf(file))) rows.push([`  ${printable(row.name)}`, row]);
  }
  const needed = rows.reduce((most, [name]) => Math.max(most, widthOf(name) + 2), LEAST_NAME_WIDTH);
  const width = Math.min(needed, MOST_NAME_WIDTH);
  const line = (name: string, hits: string, missed: string, coverage: string): string =>
    `${padded(`${name} `, width)}${`${hits} `.padEnd(FIGURE_WIDTH)}${`${missed} `.padEnd(FIGURE_WIDTH)}${coverage}\n`;
  const figures = (name: string, { hit, found }: Tally = { hit: 0, found: 0 }): string =>
    line(name, String(hit), String(found - hit), formatPercent({ hit, found }));
  const rule = (character: string): string => `${character.repeat(width + 3 * FIGURE_WIDTH)}\n`;

  yield `Coverage Summary\n${rule('=')}${line('File', 'Hits', 'Missed', 'Coverage')}${rule('-')}`;
  for (const [name, tally] of rows) yield figures(name, tally);
  yield rule('-') + figures('TOTAL', totals.lines);
}

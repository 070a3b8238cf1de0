import { printable } from '../basics/messages.ts';
import { functionRows } from '../coverage/function-rows.ts';
import type { Tally } from '../coverage/model.ts';
import { formatPercent } from '../coverage/percent.ts';
import { isFullyCovered, tallyOf } from '../coverage/totals.ts';
import type { RenderOptions, Report } from './report.ts';
import { spaces, widthOf } from './terminal.ts';

const LEAST_NAME_WIDTH = 16;
/** One very long name pushes its own figures along, and not everyone's. */
const MOST_NAME_WIDTH = 100;
const FIGURE_WIDTH = 10;
const INDENT = '  ';
const MOST_REMEMBERED = 256;

export function* summary(
  { files, totals }: Pick<Report, 'files' | 'totals'>,
  { outlineOf, skipFull, functions = true }: Pick<RenderOptions, 'outlineOf' | 'skipFull'> & { functions?: boolean },
): Iterable<string> {
  // No row can be written before the widest is known. Kept as an object each, they would cost more than all else.
  const namesByFile: string[] = [];
  const widths: number[] = [];
  const figures: string[] = [];
  const figuresOf = rememberedFigures();
  let needed = LEAST_NAME_WIDTH;
  const add = (name: string, indent: number, tally: Tally | undefined): string => {
    const text = printable(name);
    const width = indent + widthOf(text);
    needed = Math.max(needed, width + 2);
    widths.push(width);
    figures.push(figuresOf(tally));
    return text;
  };
  for (const file of files) {
    if (skipFull && isFullyCovered(file)) continue;
    const names = [add(file.path, 0, tallyOf(file, 'lines'))];
    if (functions && file.functions?.length)
      for (const row of functionRows(file, outlineOf(file))) names.push(add(row.name, INDENT.length, row));
    namesByFile.push(names.join(`\n${INDENT}`));
  }
  const width = Math.min(needed, MOST_NAME_WIDTH);
  const rule = (character: string): string => `${character.repeat(width + 3 * FIGURE_WIDTH)}\n`;

  yield `Coverage Summary\n${rule('=')}${'File'.padEnd(width)}${columns('Hits', 'Missed', 'Coverage')}${rule('-')}`;
  let row = 0;
  for (const names of namesByFile) {
    let text = '';
    for (const name of names.split('\n')) text += name + spaces(Math.max(width - widths[row], 1)) + figures[row++];
    yield text;
  }
  yield rule('-') + 'TOTAL'.padEnd(width) + figuresOf(totals.lines);
}

function columns(hits: string, missed: string, coverage: string): string {
  return [`${hits} `.padEnd(FIGURE_WIDTH), `${missed} `.padEnd(FIGURE_WIDTH), coverage, '\n'].join('');
}

/** Most functions are short, so the same few figures come again and again. */
function rememberedFigures(): (tally: Tally | undefined) => string {
  const known = new Map<number, string>();
  return (tally = { hit: 0, found: 0 }) => {
    const { hit, found } = tally;
    const key = found * MOST_REMEMBERED + hit;
    const isShort = found < MOST_REMEMBERED;
    let text = isShort ? known.get(key) : undefined;
    if (text !== undefined) return text;
    text = columns(String(hit), String(found - hit), formatPercent(tally));
    if (isShort) known.set(key, text);
    return text;
  };
}

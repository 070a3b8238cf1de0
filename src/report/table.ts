import { capitalized, plural, printable } from '../basics/messages.ts';
import { formatRange } from '../coverage/lines.ts';
import { missedRanges, partlyTakenLines } from '../coverage/misses.ts';
import { ALL_MEASURES, type FileCoverage } from '../coverage/model.ts';
import { isFullyCovered, tallyOf } from '../coverage/totals.ts';
import { groupsOf } from './groups.ts';
import type { Render } from './report.ts';
import { GAP, grid, paint, percentCell, shortenPath, widest } from './terminal.ts';

const HEADINGS = { statements: 'Stmts', branches: 'Branch', functions: 'Funcs', lines: 'Lines', conditions: 'Conds' };
const MISSED = 'Missed lines';
const COMMA = ', ';
const PERCENT_WIDTH = '99.99%'.length;
const LEAST_PATH_WIDTH = 10;
const MOST_PATH_WIDTH = 200;
/** Where nothing says how wide a row may be, as in a CI log. */
const LOG_MISSED_WIDTH = 80;

export const table: Render = function* (report, { colour, width, skipFull, watermarks, groupBy }) {
  const { totals } = report;
  const [files, unit] = groupBy ? [groupsOf(report, groupBy), groupBy] : [report.files, 'file'];
  const shown = skipFull ? files.filter((file) => !isFullyCovered(file)) : files;
  // LCOV has no statements.
  const measures = ALL_MEASURES.filter(
    (measure) => totals[measure] || (measure !== 'statements' && measure !== 'conditions'),
  );
  const paths = shown.map(({ path }) => printable(path));
  const figuresWidth = measures.length * (GAP + PERCENT_WIDTH);
  const room = Math.min(width - figuresWidth - GAP - MISSED.length, MOST_PATH_WIDTH);
  const pathWidth = Math.min(widest(paths, 'All files'.length), Math.max(room, LEAST_PATH_WIDTH));
  const missedWidth = Number.isFinite(width) ? width - pathWidth - figuresWidth - GAP : LOG_MISSED_WIDTH;
  const showsMissed = !groupBy && missedWidth >= MISSED.length;

  function* rows(): Iterable<string[]> {
    yield [capitalized(unit), ...measures.map((measure) => HEADINGS[measure])];
    for (const [i, file] of shown.entries()) {
      const row = [shortenPath(paths[i], pathWidth)];
      for (const measure of measures) row.push(percentCell(tallyOf(file, measure), colour, watermarks?.[measure]));
      yield row;
    }
    yield ['All files', ...measures.map((measure) => percentCell(totals[measure], colour, watermarks?.[measure]))];
  }
  const rule = `${'-'.repeat(pathWidth + figuresWidth + (showsMissed ? GAP + MISSED.length : 0))}\n`;
  const withLast = (line: string, last: string): string => (showsMissed && last ? line + ' '.repeat(GAP) + last : line);
  let marksPartly = false;
  let index = -1;
  for (const line of grid(rows(), [pathWidth, ...measures.map(() => PERCENT_WIDTH)])) {
    const file = shown[index++];
    if (file) {
      const misses = missesCell(file, missedWidth, colour);
      marksPartly ||= showsMissed && misses.includes('~');
      yield `${withLast(line, misses)}\n`;
    } else if (index === 0) yield `${paint(withLast(line, MISSED), 'bold', colour)}\n${rule}`;
    else yield `${shown.length > 0 ? rule : ''}${line}\n`;
  }
  if (marksPartly) yield '~ marks a line with a branch that was not taken\n';
  if (shown.length < files.length) yield `${plural(files.length - shown.length, `fully covered ${unit}`)} not shown\n`;
};

/** `3-7, ~9, 12`, or as much as fits: `3-7, … 2 more`. */
function missesCell(file: FileCoverage, width: number, colour: boolean): string {
  const [missed, partly] = [missedRanges(file), partlyTakenLines(file)];
  const count = missed.length + partly.length;
  const marks: string[] = [];
  let used = -COMMA.length;
  for (let m = 0, p = 0; m + p < count && used <= width; ) {
    const isMissed = p === partly.length || (m < missed.length && missed[m][0] <= partly[p]);
    const mark = isMissed ? formatRange(missed[m++]) : `~${partly[p++]}`;
    marks.push(mark);
    used += COMMA.length + mark.length;
  }
  const rest = (): string => `… ${count - marks.length} more`;
  const isCut = used > width;
  while (isCut && marks.length > 0 && used + COMMA.length + rest().length > width)
    used -= COMMA.length + (marks.pop() ?? '').length;
  const cells = colour ? marks.map((mark) => paint(mark, mark[0] === '~' ? 'medium' : 'low', colour)) : marks;
  if (isCut && count > 0) cells.push(rest());
  return cells.join(COMMA);
}

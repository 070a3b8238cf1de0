/** For a pull-request comment or a job summary: what matters most comes first, and the rest is cut. */

import { capitalized, listSome, printable } from '../basics/messages.ts';
import { formatRange, joinRanges } from '../coverage/lines.ts';
import { missedLines } from '../coverage/misses.ts';
import { ALL_MEASURES, type Lines, type Tally } from '../coverage/model.ts';
import { formatDifference, formatPercent } from '../coverage/percent.ts';
import { isFullyCovered, tallyOf } from '../coverage/totals.ts';
import { describeAbsent, describeBranches, describeChange } from './change.ts';
import { groupsOf } from './groups.ts';
import type { Render, Report } from './report.ts';
import { describeUnseen } from './unseen.ts';

/** A GitHub comment holds 65,536 characters. Each of the seven lists gets a share. */
const LIST_BYTES = 9_000;
const LIST_ROWS = 50;
const MOST_RANGES = 12;
const MOST_CHARACTERS = 300;

export const markdown: Render = function* (report, { groupBy, skipFull }) {
  const { verdicts, change, changedBranches, absent = [], comparison, totals, missing = [] } = report;
  const failed = verdicts.filter(({ passed }) => !passed);
  yield `## Coverage${verdicts.length === 0 ? '' : failed.length > 0 ? ': failed' : ': passed'}\n\n`;
  const ordered = [...failed, ...verdicts.filter(({ passed }) => passed)];
  if (ordered.length > 0)
    yield bounded(ordered, ({ passed, text }) => `- ${passed ? '✅ Passed' : '❌ **Failed**'}: ${escaped(text)}\n`);

  if (missing.length > 0)
    yield `### ⚠️ These figures are incomplete\n\n${bounded(missing, (text) => `- ${escaped(text)}\n`)}`;

  for (const text of describeUnseen(report.unseen, escaped)) yield `ℹ️ ${capitalized(text)}.\n\n`;

  if (change) {
    yield `### ${describeChange(change, absent)}\n\n`;
    const files = change.files.filter(({ tally }) => tally.found > 0).sort((a, b) => b.missed.length - a.missed.length);
    yield table(
      ['Changed file', 'Changed lines', 'Whole file', 'Missed changed lines'],
      files,
      ({ file, tally, missed }) => [
        escaped(file.path),
        figures(tally),
        formatPercent(tallyOf(file, 'lines'), 2),
        ranges(missed),
      ],
    );
  }
  if (absent.length > 0) {
    yield `### ⚠️ ${describeAbsent(absent)}\n\n`;
    yield table(['File'], absent, (path) => [escaped(path)]);
  }
  if (changedBranches) {
    yield `### ${describeBranches(changedBranches)}\n\n`;
    const files = changedBranches.missed.toSorted((a, b) => b.lines.length - a.lines.length);
    yield table(['Changed file', 'Lines with a branch not taken'], files, ({ path, lines }) => [
      escaped(path),
      ranges(lines),
    ]);
  }
  if (comparison) {
    const { before, after } = comparison;
    yield `### Against the baseline: ${formatPercent(before, 2)} to ${formatPercent(after, 2)} of lines\n\n`;
    const files = comparison.files.toSorted((a, b) => b.lost.length - a.lost.length);
    yield table(['File', 'Before', 'After', 'Change', 'No longer covered'], files, (file) => [
      escaped(file.path),
      formatPercent(file.before, 2),
      formatPercent(file.after, 2),
      formatDifference(file.before, file.after),
      ranges(file.lost),
    ]);
  }

  yield '### All files\n\n';
  const measures = ALL_MEASURES.filter((measure) => totals[measure]);
  yield table(measures.map(capitalized), [totals], (all) => measures.map((measure) => figures(all[measure])));
  if (!groupBy) return yield* leastCovered(report);
  const groups = groupsOf(report, groupBy).filter((group) => !skipFull || !isFullyCovered(group));
  yield table([groupBy, ...measures].map(capitalized), groups, (group) => [
    escaped(group.path),
    ...measures.map((measure) => figures(tallyOf(group, measure))),
  ]);
};

function* leastCovered({ files, totals }: Report): Iterable<string> {
  const measures = ['branches' as const, ...(totals.conditions ? ['conditions' as const] : [])];
  const gaps = files
    .filter((file) => !isFullyCovered(file))
    .map((file) => ({ file, lines: tallyOf(file, 'lines') ?? { hit: 0, found: 0 } }))
    .sort((a, b) => b.lines.found - b.lines.hit - (a.lines.found - a.lines.hit));
  if (gaps.length === 0) return;
  yield '<details><summary>Files with the most missed lines</summary>\n\n';
  yield table(['File', 'Lines', ...measures.map(capitalized), 'Missed lines'], gaps, ({ file, lines }) => [
    escaped(file.path),
    figures(lines),
    ...measures.map((measure) => figures(tallyOf(file, measure))),
    ranges(missedLines(file), file.lines),
  ]);
  yield '</details>\n';
}

function figures(tally: Tally | undefined): string {
  return tally?.found ? `${formatPercent(tally, 2)} (${tally.hit}/${tally.found})` : '-';
}

function ranges(numbers: number[], lines?: Lines): string {
  return listSome(joinRanges(numbers, lines).map(formatRange), MOST_RANGES);
}

function table<T>(headings: string[], items: T[], cells: (item: T) => string[]): string {
  if (items.length === 0) return '';
  const row = (texts: string[]): string => `| ${texts.join(' | ')} |\n`;
  return `${row(headings)}|${'---|'.repeat(headings.length)}\n${bounded(items, (item) => row(cells(item)))}`;
}

function bounded<T>(items: T[], line: (item: T) => string): string {
  let text = '';
  for (const [shown, item] of items.entries()) {
    const next = line(item);
    if (shown === LIST_ROWS || Buffer.byteLength(text + next) > LIST_BYTES)
      return `${text}\n… and ${items.length - shown} more\n\n`;
    text += next;
  }
  return `${text}\n`;
}

/** Text that stays text. An empty comment also keeps hosts from making mentions and links of it. */
function escaped(text: string): string {
  const short =
    text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS / 2)}…${text.slice(-MOST_CHARACTERS / 2)}` : text;
  return printable(short)
    .replace(/[&<>]/g, (character) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;' })[character] ?? '')
    .replace(/[\\`*_[\]|~$]/g, '\\$&')
    .replace(/@(?=\w)|#(?=\d)|:(?=\/\/|\w+:)|\bwww(?=\.)/g, '$&<!---->');
}

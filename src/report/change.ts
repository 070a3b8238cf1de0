/** The coverage of a change and the difference from a baseline, for a terminal. */
import { plural, printable } from '../basics/messages.ts';
import { formatDifference, formatPercent } from '../coverage/percent.ts';
import type { ChangeCoverage, Comparison } from '../gate/types.ts';
import type { Report } from './report.ts';
import { grid, widest } from './terminal.ts';

/** `path:line` for each missed line of a change. */
export function missedPlaces(change: ChangeCoverage | undefined): string[] {
  return change?.files.flatMap(({ file, missed }) => missed.map((line) => `${file.path}:${line}`)) ?? [];
}

/** `path:line` for each line that lost its coverage. */
export function lostPlaces(comparison: Comparison | undefined): string[] {
  return comparison?.files.flatMap(({ path, lost }) => lost.map((line) => `${path}:${line}`)) ?? [];
}

export function describeChange({ tally }: ChangeCoverage): string {
  if (tally.found === 0) return 'Changed lines: none that can run';
  return `Changed lines: ${formatPercent(tally, 2)} covered (${tally.hit} of ${tally.found})`;
}

/** Lines that a failed gate lists are not listed here again. */
export function* changeText({ change, comparison, verdicts }: Report): Iterable<string> {
  const listed = (about: string, places: string[]): string[] =>
    verdicts.some((verdict) => verdict.about === about && !verdict.passed)
      ? []
      : places.map((place) => `  ${printable(place)}\n`);
  if (change) {
    const places = listed('change', missedPlaces(change));
    yield `\n${describeChange(change)}${places.length > 0 ? '. Missed:' : ''}\n`;
    yield* places;
  }
  if (!comparison) return;
  const rows = [...comparison.files, { ...comparison, path: 'All files' }].map(({ path, before, after, lost }) => [
    printable(path),
    formatPercent(before, 2),
    formatPercent(after, 2),
    formatDifference(before, after),
    String(typeof lost === 'number' ? lost : lost.length),
  ]);
  rows.unshift(['Lines against the baseline', 'Before', 'After', 'Change', 'Lost']);
  yield '\n';
  for (const line of grid(
    rows,
    rows[0].map((_, column) => widest(rows.map((row) => row[column]))),
  ))
    yield `${line}\n`;
  const places = listed('lost', lostPlaces(comparison));
  if (places.length > 0) yield `${plural(places.length, 'unchanged line')} no longer covered:\n`;
  yield* places;
}

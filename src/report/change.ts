/** The coverage of a change and the difference from a baseline, for a terminal. */
import { plural, printable } from '../basics/messages.ts';
import { formatDifference, formatPercent } from '../coverage/percent.ts';
import type { ChangeCoverage, ChangedBranches, Verdict } from '../gate/types.ts';
import type { Report } from './report.ts';
import { grid, widest } from './terminal.ts';

/** `path:line` for each line that explains a verdict. */
export function placesAbout(about: Verdict['about'], { change, changedBranches, comparison }: Report): string[] {
  const files = {
    change: () => change?.files.map(({ file, missed }) => ({ path: file.path, lines: missed })),
    branches: () => changedBranches?.missed,
    lost: () => comparison?.files.map(({ path, lost }) => ({ path, lines: lost })),
  };
  return (about && files[about]()?.flatMap(({ path, lines }) => lines.map((line) => `${path}:${line}`))) ?? [];
}

export function describeChange({ tally }: ChangeCoverage, absent: readonly string[] = []): string {
  if (tally.found === 0) return `Changed lines: ${absent.length > 0 ? 'none that were measured' : 'none that can run'}`;
  return `Changed lines: ${formatPercent(tally, 2)} covered (${tally.hit} of ${tally.found})`;
}

export function describeBranches({ tally }: ChangedBranches): string {
  if (tally.found === 0) return 'Changed branches: none';
  return `Changed branches: ${formatPercent(tally, 2)} taken (${tally.hit} of ${tally.found})`;
}

export function describeAbsent(absent: readonly string[]): string {
  return `${plural(absent.length, 'changed file')} that no input has`;
}

/** Lines that a failed gate lists are not listed here again. */
export function* changeText(report: Report): Iterable<string> {
  const { change, changedBranches, absent = [], comparison, verdicts } = report;
  const indented = (text: string): string => `  ${printable(text)}\n`;
  const listed = (about: Verdict['about']): string[] =>
    verdicts.some((verdict) => verdict.about === about && !verdict.passed)
      ? []
      : placesAbout(about, report).map(indented);
  const withMissed = (heading: string, places: string[]): string[] => [
    `${heading}${places.length > 0 ? '. Missed:' : ''}\n`,
    ...places,
  ];
  if (change) yield* withMissed(`\n${describeChange(change, absent)}`, listed('change'));
  if (changedBranches) yield* withMissed(describeBranches(changedBranches), listed('branches'));
  if (absent.length > 0) yield* [`${describeAbsent(absent)}:\n`, ...absent.map(indented)];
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
  const places = listed('lost');
  if (places.length > 0) yield `${plural(places.length, 'unchanged line')} no longer covered:\n`;
  yield* places;
}

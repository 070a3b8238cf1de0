/** Workflow commands, which GitHub Actions shows as annotations on the lines. */
import { resolve } from 'node:path';
import { plural, printable } from '../basics/messages.ts';
import { isAnchored, relativeToRoot } from '../basics/paths.ts';
import { joinRanges, type LineRange } from '../coverage/lines.ts';
import { missedLines } from '../coverage/misses.ts';
import type { Lines } from '../coverage/model.ts';
import type { Render, Report } from './report.ts';
import { unseenLine } from './unseen.ts';

/** GitHub keeps no more errors of a step than this, and as many warnings. */
const MOST_OF_A_LEVEL = 10;

interface Gap {
  path: string;
  range: LineRange;
  title: string;
  /** The lines in the range that are missed. */
  size: number;
}

function data(text: string): string {
  return printable(text.replace(/[%\r\n]/g, encodeURIComponent));
}

function property(text: string): string {
  return printable(text.replace(/[%\r\n:,]/g, encodeURIComponent));
}

export const github: Render = function* (report, { repository }) {
  const { root, verdicts, absent = [] } = report;
  // GitHub wants paths from the top of the repository.
  const inRepository = (path: string): string => (repository ? relativeToRoot(repository, resolve(root, path)) : path);
  const file = (path: string): string => property(inRepository(path));
  const isInside = ({ path }: Gap): boolean => !isAnchored(inRepository(path)) && !inRepository(path).startsWith('../');
  const failures = verdicts
    .filter(({ passed }) => !passed)
    // Missing data is worse than any number of misses.
    .sort((a, b) => (b.short ?? Number.MAX_SAFE_INTEGER) - (a.short ?? Number.MAX_SAFE_INTEGER))
    .map(({ text }) => `::error title=Coverage::${data(text)}\n`);
  const unmeasured = absent.map(
    (path) => `::warning file=${file(path)},title=Not measured::${data(`${path} has changed, and no input has it`)}\n`,
  );
  const gaps = gapsOf(report).sort((a, b) => b.size - a.size);
  const worst = gaps
    .filter(isInside)
    .slice(0, MOST_OF_A_LEVEL)
    .map(({ path, range: [first, last], title }) => {
      const lines = first === last ? `Line ${first} is` : `Lines ${first}-${last} are`;
      return `::warning file=${file(path)},line=${first},endLine=${last},title=${title}::${lines} ${title.toLowerCase()}\n`;
    });
  const shown = [...failures.slice(0, MOST_OF_A_LEVEL), ...[...unmeasured, ...worst].slice(0, MOST_OF_A_LEVEL)];
  yield* shown;
  const rest = failures.length + unmeasured.length + gaps.length - shown.length;
  if (rest > 0) yield `::notice title=Coverage::${plural(rest, 'more annotation')} not shown\n`;
  const unseen = unseenLine(report.unseen);
  if (unseen) yield `::notice title=Coverage::${data(unseen)}\n`;
};

function gapsOf({ files, change, changedBranches, comparison }: Report): Gap[] {
  const missed = change?.files ?? files.map((file) => ({ file, missed: missedLines(file) }));
  const missedByPath = new Map(missed.map(({ file, missed }) => [file.path, missed]));
  const partly = (changedBranches?.missed ?? []).flatMap(({ path, lines }) => {
    const wholly = new Set(missedByPath.get(path));
    return gapsIn(
      path,
      lines.filter((line) => !wholly.has(line)),
      'Partly covered',
    );
  });
  return [
    ...missed.flatMap(({ file, missed }) => gapsIn(file.path, missed, 'Not covered', file.lines)),
    ...(comparison?.files ?? []).flatMap(({ path, lost }) => gapsIn(path, lost, 'No longer covered')),
    ...partly,
  ];
}

function gapsIn(path: string, numbers: number[], title: string, lines?: Lines): Gap[] {
  let next = 0;
  return joinRanges(numbers, lines).map((range) => {
    const start = next;
    while (numbers[next] <= range[1]) next++;
    return { path, range, title, size: next - start };
  });
}

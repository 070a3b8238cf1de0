/** Workflow commands, which GitHub Actions shows as annotations on the lines. */
import { resolve } from 'node:path';
import { printable } from '../basics/messages.ts';
import { relativeToRoot } from '../basics/paths.ts';
import { joinRanges, type LineRange } from '../coverage/lines.ts';
import { missedLines } from '../coverage/misses.ts';
import type { Render } from './report.ts';

function data(text: string): string {
  return printable(text.replace(/[%\r\n]/g, encodeURIComponent));
}

function property(text: string): string {
  return data(text).replace(/[:,]/g, encodeURIComponent);
}

export const github: Render = function* ({ root, files, verdicts, change, comparison }, { repository }) {
  for (const { passed, text } of verdicts) if (!passed) yield `::error title=Coverage::${data(text)}\n`;

  function* annotate(path: string, ranges: LineRange[], title: string): Iterable<string> {
    // GitHub wants paths from the top of the repository.
    const file = property(repository ? relativeToRoot(repository, resolve(root, path)) : path);
    for (const [first, last] of ranges) {
      const message = first === last ? `Line ${first} is` : `Lines ${first}-${last} are`;
      yield `::warning file=${file},line=${first},endLine=${last},title=${title}::${message} ${title.toLowerCase()}\n`;
    }
  }

  if (change) {
    for (const { file, missed } of change.files)
      yield* annotate(file.path, joinRanges(missed, file.lines), 'Not covered');
  } else {
    for (const file of files) yield* annotate(file.path, joinRanges(missedLines(file), file.lines), 'Not covered');
  }
  for (const { path, lost } of comparison?.files ?? []) yield* annotate(path, joinRanges(lost), 'No longer covered');
};

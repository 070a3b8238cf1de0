import { ROW_SIZE, TAKEN } from './branches.ts';
import { countOfLine, type LineRange } from './lines.ts';
import type { FileCoverage } from './model.ts';

export function missedLines({ lines }: FileCoverage): number[] {
  return Array.from(lines.numbers.filter((_, i) => lines.counts[i] === 0));
}

/** The missed lines. A range runs on over lines that cannot run. */
export function missedRanges({ lines: { numbers, counts } }: FileCoverage): LineRange[] {
  const ranges: LineRange[] = [];
  for (let i = 0; i < counts.length; i++) {
    if (counts[i] !== 0) continue;
    const first = numbers[i];
    while (i + 1 < counts.length && counts[i + 1] === 0) i++;
    ranges.push([first, numbers[i]]);
  }
  return ranges;
}

/** Lines that are not missed, but hold a branch that was never taken. */
export function partlyTakenLines({ lines, branches }: FileCoverage): number[] {
  const rows = branches?.rows ?? [];
  const partly: number[] = [];
  for (let at = 0; at < rows.length; at += ROW_SIZE) {
    const line = rows[at];
    if (rows[at + TAKEN] <= 0 && line > 0 && line !== partly.at(-1) && countOfLine(lines, line) !== 0)
      partly.push(line);
  }
  return partly;
}

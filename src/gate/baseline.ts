import type { FileChange, LineMover } from '../change/types.ts';
import { countOfLine } from '../coverage/lines.ts';
import { type Coverage, compareText, type FileCoverage } from '../coverage/model.ts';
import { tallyOf, totalsOf } from '../coverage/totals.ts';
import type { Comparison, FileDifference } from './types.ts';

export interface History {
  /** Whether a file that has no coverage now, and that no change mentions, was deleted. */
  isGone(path: string): boolean;
  moverOf(change: FileChange): LineMover;
}

export function compareWithBaseline(
  baseline: Coverage,
  coverage: Coverage,
  changes: readonly FileChange[],
  { isGone, moverOf }: History,
): Comparison {
  const byFormerPath = new Map(changes.map((change) => [change.before, change]));
  // Matching paths finds a file that has moved with its folder, so the baseline may have it under its new path.
  for (const change of changes)
    if (change.before && change.after && !baseline.has(change.before) && !byFormerPath.has(change.after))
      byFormerPath.set(change.after, change);
  const unpaired = new Map(coverage);
  const all: FileDifference[] = [];
  let overlaps = false;
  for (const former of baseline.values()) {
    const change = byFormerPath.get(former.path);
    const path = change?.after ?? former.path;
    const present = change && !change.after ? undefined : coverage.get(path);
    const deleted = change ? !change.after : !present && isGone(path);
    if (present) unpaired.delete(path);
    overlaps ||= !!present || !!change;
    const lost = deleted ? [] : lostLines(former, present, change ? moverOf(change) : (line) => line);
    all.push({ path, before: tallyOf(former, 'lines'), after: present && tallyOf(present, 'lines'), lost });
  }
  for (const file of unpaired.values()) all.push({ path: file.path, after: tallyOf(file, 'lines'), lost: [] });

  const differs = ({ before, after, lost }: FileDifference): boolean =>
    lost.length > 0 || before?.hit !== after?.hit || before?.found !== after?.found;
  const [before, after] = [totalsOf(baseline.values()), totalsOf(coverage.values())];
  return {
    files: all.filter(differs).sort((a, b) => compareText(a.path, b.path)),
    before: before.lines,
    after: after.lines,
    branches: { before: before.branches, after: after.branches },
    lost: all.reduce((sum, { lost }) => sum + lost.length, 0),
    overlaps,
  };
}

/** A file that is still there but has no coverage was never loaded: its only test may be gone. */
function lostLines({ lines }: FileCoverage, present: FileCoverage | undefined, move: LineMover): number[] {
  const lost: number[] = [];
  lines.numbers.forEach((former, i) => {
    const line = lines.counts[i] > 0 ? move(former) : undefined;
    if (line !== undefined && (!present || countOfLine(present.lines, line) === 0)) lost.push(line);
  });
  return lost;
}

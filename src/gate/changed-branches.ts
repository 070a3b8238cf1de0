import { ROW_SIZE, TAKEN } from '../coverage/branches.ts';
import type { FileCoverage } from '../coverage/model.ts';
import { tallyOf } from '../coverage/totals.ts';
import type { ChangeCoverage, ChangedBranches } from './types.ts';

interface Arm {
  /** The line where the arm starts, if that is known, and that of its branch. */
  lines: number[];
  isTaken: boolean;
}

export function branchesOfChange({ files }: ChangeCoverage): ChangedBranches {
  const result: ChangedBranches = { missed: [], tally: { hit: 0, found: 0 } };
  for (const { file, changed } of files) {
    const changedLines = new Set(changed);
    const missed = new Set<number>();
    for (const { lines, isTaken } of armsOf(file)) {
      const line = lines.find((each) => changedLines.has(each));
      if (line === undefined) continue;
      result.tally.found++;
      if (isTaken) result.tally.hit++;
      else missed.add(line);
    }
    if (missed.size > 0) result.missed.push({ path: file.path, lines: [...missed].sort((a, b) => a - b) });
  }
  return result;
}

/** LCOV puts every arm on the line of its branch. With columns, a new `case` is found on its own line too. */
function armsOf(file: FileCoverage): Arm[] {
  const detailed = file.detail?.branches.flatMap(({ span, arms }) =>
    arms.map((arm) => ({ lines: [(arm.span ?? span)[0], span[0]], isTaken: arm.count > 0 })),
  );
  // An input without columns may have added arms or counts of its own.
  const { hit, found } = tallyOf(file, 'branches') ?? {};
  if (detailed && detailed.length === found && detailed.filter(({ isTaken }) => isTaken).length === hit)
    return detailed;
  const rows = file.branches?.rows ?? [];
  return Array.from({ length: rows.length / ROW_SIZE }, (_, i) => ({
    lines: [rows[i * ROW_SIZE]],
    isTaken: rows[i * ROW_SIZE + TAKEN] > 0,
  }));
}

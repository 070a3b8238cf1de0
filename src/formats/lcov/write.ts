import { type Arm, armsByLine, branchesFrom } from '../../coverage/branches.ts';
import { withUniqueNames } from '../../coverage/functions.ts';
import { linesFrom } from '../../coverage/lines.ts';
import {
  addCounts,
  type Branches,
  type FileCoverage,
  type FunctionCount,
  type Lines,
  type Measure,
} from '../../coverage/model.ts';
import { tallyOf } from '../../coverage/totals.ts';
import { branchRecords, lineRecords } from './number-records.ts';

export interface WriteOptions {
  /** Make lines agree with their branches and functions, as lcov 2.x and its genhtml demand. */
  strict?: boolean;
}

export function formatSection(original: FileCoverage, { strict }: WriteOptions = {}): string {
  const branches = original.branches && writableBranches(original.branches);
  const { path, functions, stated, conditions } = original;
  const file = {
    conditions,
    path,
    functions,
    stated,
    branches,
    lines: strict ? strictLines(original.lines, branches, functions) : original.lines,
  };
  const totals = (measure: Measure, prefix: string): string => {
    const tally = tallyOf(file, measure);
    return tally ? `${prefix}F:${tally.found}\n${prefix}H:${tally.hit}\n` : '';
  };

  return [
    `TN:\nSF:${oneLine(file.path)}\n`,
    functionRecords(file),
    totals('functions', 'FN'),
    branches ? branchRecords(branches.rows) : '',
    totals('branches', 'BR'),
    conditionRecords(file),
    totals('conditions', 'MC'),
    lineRecords(file.lines),
    totals('lines', 'L'),
    'end_of_record\n',
  ].join('');
}

/** LCOV has no escapes, so a line break in a name would start a record. */
function oneLine(text: string): string {
  return text.replace(/[\r\n]/g, ' ').trim();
}

function functionRecords({ functions = [] }: FileCoverage): string {
  // lcov refuses line 0, and takes digits and a comma ahead of a name for an end line.
  const writable = functions.map((fn) =>
    fn.line > 0 && !/^\d+,|[\r\n]/.test(fn.name)
      ? fn
      : { ...fn, name: oneLine(fn.name).replace(/^(\d+),/, '$1_'), line: fn.line || 1 },
  );
  let declared = '';
  let counted = '';
  for (const { name, line, count } of withUniqueNames(writable)) {
    declared += `FN:${line},${name}\n`;
    counted += `FNDA:${count},${name}\n`;
  }
  return declared + counted;
}

function conditionRecords({ conditions = [] }: FileCoverage): string {
  const records = conditions.flatMap(({ line, size, index, text, counts }) =>
    counts.map(
      (count, way) =>
        `MCDC:${line},${count < 0 ? 'U' : ''}${size},${'tf'[way]},${Math.max(count, 0)},${index},${oneLine(text) || index}\n`,
    ),
  );
  return records.join('');
}

/** With integer ids throughout, as lcov 1.16 skips any other, and nothing on line 0. */
function writableBranches(branches: Branches): Branches {
  if (branches.labels.length === 0 && branches.rows[0] !== 0) return branches;
  const byLine = armsByLine(branches);
  byLine.set(1, [...(byLine.get(0) ?? []), ...(byLine.get(1) ?? [])]);
  byLine.delete(0);
  const isPlain = ({ line, block, arm }: Arm): boolean =>
    line > 0 && typeof block === 'number' && typeof arm === 'number';
  return branchesFrom([...byLine.values()].flatMap((arms) => (arms.every(isPlain) ? arms : renumber(arms))));
}

function renumber(arms: Arm[]): Arm[] {
  let block = -1;
  let arm = 0;
  return arms.map((current, i) => {
    const sameBlock = i > 0 && arms[i - 1].block === current.block && arms[i - 1].line === current.line;
    if (!sameBlock) block++;
    arm = sameBlock ? arm + 1 : 0;
    return { line: current.line || 1, block, arm, taken: current.taken };
  });
}

/**
 * Gives each line with branches a `DA` that is hit exactly when one of its branches is. A line on which functions
 * start, and which still has none, gets the sum of their calls.
 */
function strictLines(lines: Lines, branches: Branches | undefined, functions: FunctionCount[] = []): Lines {
  const counts = new Map(Array.from(lines.numbers, (line, i) => [line, lines.counts[i]]));
  for (const [line, onLine] of armsByLine(branches)) {
    const taken = onLine.reduce((sum, arm) => addCounts(sum, Math.max(arm.taken, 0)), 0);
    counts.set(line, taken === 0 ? 0 : counts.get(line) || taken);
  }
  const starts = functions.map(({ line, count }): [number, number] => [line || 1, count]);
  return linesFrom([...counts, ...starts.filter(([line]) => !counts.has(line))]);
}

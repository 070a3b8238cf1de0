import { type Arm, armsByLine, NOT_EVALUATED } from '../coverage/branches.ts';
import { uniqueNames } from '../coverage/functions.ts';
import { linesFrom } from '../coverage/lines.ts';
import { addCounts, type FileCoverage, type Measure } from '../coverage/model.ts';
import { tallyOf } from '../coverage/totals.ts';

export interface WriteOptions {
  /** Make lines agree with their branches, as lcov 2.x demands once branch coverage is on. */
  strict?: boolean;
}

export function formatSection(original: FileCoverage, { strict }: WriteOptions = {}): string {
  const arms = writableArms(original);
  const file = strict ? agreeWithBranches(original, arms) : original;
  const totals = (measure: Measure, prefix: string): string => {
    const tally = tallyOf(file, measure);
    return tally ? `${prefix}F:${tally.found}\n${prefix}H:${tally.hit}\n` : '';
  };

  let text = `TN:\nSF:${oneLine(file.path)}\n${functionRecords(file)}${totals('functions', 'FN')}`;
  for (const [line, onLine] of arms) {
    for (const { block, arm, taken } of onLine) {
      text += `BRDA:${line},${block},${arm},${taken === NOT_EVALUATED ? '-' : taken}\n`;
    }
  }
  text += totals('branches', 'BR');
  const { numbers, counts } = file.lines;
  for (let i = 0; i < numbers.length; i++) text += `DA:${numbers[i]},${counts[i]}\n`;
  return `${text}${totals('lines', 'L')}end_of_record\n`;
}

/** LCOV has no escapes, so a line break in a name would start a record. */
function oneLine(text: string): string {
  return text.replace(/[\r\n]/g, ' ').trim();
}

function functionRecords({ functions = [] }: FileCoverage): string {
  // lcov refuses line 0, and takes digits and a comma ahead of a name for an end line.
  const writable = functions.map(({ name, line }) => ({
    name: oneLine(name).replace(/^(\d+),/, '$1_'),
    line: line || 1,
  }));
  const names = uniqueNames(writable);
  let declared = '';
  let counted = '';
  names.forEach((name, i) => {
    declared += `FN:${writable[i].line},${name}\n`;
    counted += `FNDA:${functions[i].count},${name}\n`;
  });
  return declared + counted;
}

/** Arms by line, with integer ids throughout (lcov 1.16 skips any other) and none on line 0. */
function writableArms(file: FileCoverage): Map<number, Arm[]> {
  let byLine = armsByLine(file.branches);
  const unplaced = byLine.get(0);
  if (unplaced) {
    const first = [...unplaced, ...(byLine.get(1) ?? [])];
    byLine = new Map([[1, renumber(first)], ...[...byLine].filter(([line]) => line > 1)]);
  }
  if (!file.branches?.labels.length) return byLine;
  for (const [line, arms] of byLine) {
    if (arms.some(({ block, arm }) => typeof block === 'string' || typeof arm === 'string'))
      byLine.set(line, renumber(arms));
  }
  return byLine;
}

function renumber(arms: Arm[]): Arm[] {
  let block = -1;
  let arm = 0;
  return arms.map((current, i) => {
    const sameBlock = i > 0 && arms[i - 1].block === current.block && arms[i - 1].line === current.line;
    if (!sameBlock) block++;
    arm = sameBlock ? arm + 1 : 0;
    return { ...current, block, arm };
  });
}

/** Gives each line with branches a `DA` that is hit exactly when one of its branches is. */
function agreeWithBranches(file: FileCoverage, arms: Map<number, Arm[]>): FileCoverage {
  const counts = new Map(Array.from(file.lines.numbers, (line, i) => [line, file.lines.counts[i]]));
  for (const [line, onLine] of arms) {
    const taken = onLine.reduce((sum, arm) => addCounts(sum, Math.max(arm.taken, 0)), 0);
    counts.set(line, taken === 0 ? 0 : counts.get(line) || taken);
  }
  return { ...file, lines: linesFrom(counts) };
}

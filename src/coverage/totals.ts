import { ROW_SIZE, TAKEN } from './branches.ts';
import { tallyOfConditions } from './conditions.ts';
import { ALL_MEASURES, type FileCoverage, type Measure, type Tally } from './model.ts';

/** A measure that was not recorded is absent. */
export type Totals = Partial<Record<Measure, Tally>> & { lines: Tally };

export function tallyOf(file: FileCoverage, measure: Measure): Tally | undefined {
  if (measure === 'conditions') return withUnlisted(countRecords(file, measure), file.stated?.conditions);
  const counted = file.countRecords ? file.countRecords(measure) : countRecords(file, measure);
  return counted?.found ? counted : (file.stated?.[measure] ?? counted);
}

/** Where more are stated than have records, the stated hits count as far as the records allow. */
function withUnlisted(counted: Tally | undefined, stated: Tally | undefined): Tally | undefined {
  if (!counted || !stated || stated.found <= counted.found) return counted ?? stated;
  const mostHits = stated.found - (counted.found - counted.hit);
  return { hit: Math.max(counted.hit, Math.min(stated.hit, mostHits)), found: stated.found };
}

/** Whether the bare totals of one input tell of more than the records of another, which alone are counted. */
export function lacksRecords(file: FileCoverage, measure: Measure): boolean {
  const stated = file.stated?.[measure];
  return !!stated && stated.hit < stated.found && stated.found > (tallyOf(file, measure)?.found ?? 0);
}

export function countRecords(file: FileCoverage, measure: Measure): Tally | undefined {
  switch (measure) {
    case 'lines':
      return countNumbers(file.lines.counts, 0, 1);
    case 'branches':
      return file.branches && countNumbers(file.branches.rows, TAKEN, ROW_SIZE);
    case 'functions':
      return file.functions && countItems(file.functions);
    case 'conditions':
      return file.conditions && tallyOfConditions(file.conditions);
    case 'statements':
      return file.detail && countItems(file.detail.statements);
  }
}

function countNumbers(numbers: Float64Array, first: number, step: number): Tally {
  let hit = 0;
  for (let at = first; at < numbers.length; at += step) if (numbers[at] > 0) hit++;
  return { hit, found: numbers.length / step };
}

function countItems(items: readonly { count: number }[]): Tally {
  let hit = 0;
  for (const { count } of items) if (count > 0) hit++;
  return { hit, found: items.length };
}

export function totalsOf(files: Iterable<FileCoverage>): Totals {
  const totals: Totals = { lines: { hit: 0, found: 0 } };
  for (const file of files) {
    for (const measure of ALL_MEASURES) {
      const tally = tallyOf(file, measure);
      if (!tally) continue;
      totals[measure] ??= { hit: 0, found: 0 };
      totals[measure].hit += tally.hit;
      totals[measure].found += tally.found;
    }
  }
  return totals;
}

export function isFullyCovered(file: FileCoverage): boolean {
  return ALL_MEASURES.map((measure) => tallyOf(file, measure)).every((tally) => !tally || tally.hit === tally.found);
}

import { plural } from '../basics/messages.ts';
import { judge } from './percent.ts';
import { checkThresholds, type Evidence, missing, type Thresholds } from './thresholds.ts';
import type { ChangeCoverage, Comparison, Verdict } from './types.ts';

export interface Gates {
  thresholds: Thresholds[];
  /** The least percentage of changed lines. */
  changed?: string;
  maxLost?: number;
}

export interface Facts extends Evidence {
  /** Whether any line was measured. Files that were only added to the totals do not count. */
  measuredAnything: boolean;
  change?: ChangeCoverage;
  comparison?: Comparison;
}

export function hasGates({ thresholds, changed, maxLost }: Gates): boolean {
  return thresholds.length > 0 || changed !== undefined || maxLost !== undefined;
}

export function checkGates(gates: Gates, facts: Facts): Verdict[] {
  if (!hasGates(gates)) return [];
  const { change, comparison, allowEmpty } = facts;
  const verdicts = facts.measuredAnything
    ? []
    : [missing('nothing was measured, or everything was excluded', allowEmpty)];
  const thresholds = facts.files.length > 0 ? gates.thresholds.flatMap((each) => checkThresholds(each, facts)) : [];
  const ofChange: Verdict[] = [];
  if (change && gates.changed !== undefined) {
    const bare = change.files.find(({ file }) => file.stated?.lines && file.lines.numbers.length === 0);
    if (bare) ofChange.push(missing(`changed lines: the input has only totals for ${bare.file.path}`, allowEmpty));
    ofChange.push({ ...judge('changed lines', 'line', change.tally, gates.changed), about: 'change' });
  }
  if (comparison && gates.maxLost !== undefined) {
    const { lost, overlaps } = comparison;
    if (!overlaps)
      ofChange.push(missing('lost coverage: the baseline has none of these files (see --rewrite)', allowEmpty));
    const text = `lost coverage: ${plural(lost, 'unchanged line')} no longer covered, and at most ${gates.maxLost} may be`;
    ofChange.push({ passed: lost <= gates.maxLost, text, about: 'lost' });
  }
  return [...verdicts, ...thresholds, ...ofChange];
}

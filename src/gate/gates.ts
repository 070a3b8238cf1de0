import { listSome, plural } from '../basics/messages.ts';
import { type Demands, type Gates, gatesOf, hasGates } from './demands.ts';
import { judge } from './percent.ts';
import { checkThresholds, type Evidence, missing } from './thresholds.ts';
import type { ChangeCoverage, Comparison, Verdict } from './types.ts';

export interface Facts extends Evidence {
  /** Whether any line was measured. Files that were only added to the totals do not count. */
  measuredAnything: boolean;
  change?: ChangeCoverage;
  comparison?: Comparison;
  /** What is known to be missing from the data. */
  damage: readonly string[];
}

/** `untrusted` says that there is a gate, and lost data that it must not pass on. */
export function judgeAll(demands: Demands, facts: Facts): { verdicts: Verdict[]; untrusted: boolean } {
  const gates = gatesOf(demands, !facts.unrecorded?.statements.length);
  if (!hasGates(gates)) return { verdicts: [], untrusted: false };
  const verdicts = checkGates(gates, facts);
  const untrusted = facts.damage.length > 0;
  if (untrusted)
    verdicts.unshift({ passed: false, text: `no gate passes on incomplete data: ${listSome(facts.damage, 1)}` });
  return { verdicts, untrusted };
}

function checkGates(gates: Gates, facts: Facts): Verdict[] {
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

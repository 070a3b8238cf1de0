import { listSome, plural } from '../basics/messages.ts';
import { type Problem, textsOf } from '../problems/problem.ts';
import { type Demands, type Gates, gatesOf, hasGates } from './demands.ts';
import { checkDrop } from './drop.ts';
import { judge } from './percent.ts';
import { checkThresholds, type Evidence, missing, type Thresholds } from './thresholds.ts';
import type { ChangeCoverage, ChangedBranches, Comparison, Verdict } from './types.ts';

export interface Facts extends Evidence {
  /** Whether any line was measured. Files that were only added to the totals do not count. */
  measuredAnything: boolean;
  change?: ChangeCoverage;
  changedBranches?: ChangedBranches;
  /** Changed files that count as uncovered, and whose lines are not known. */
  uncovered: readonly string[];
  comparison?: Comparison;
  problems: readonly Problem[];
  fromRunners: Thresholds[];
}

/** `untrusted` says that there is a gate, and lost data that it must not pass on. */
export function judgeAll(
  demands: Demands,
  facts: Facts,
): { verdicts: Verdict[]; isGated: boolean; untrusted: boolean } {
  const gates = gatesOf(demands, !facts.unrecorded?.statements?.length, facts.fromRunners);
  const isGated = hasGates(gates);
  const losses = facts.problems.filter(({ kind }) => {
    if (kind === 'settings') return demands.checks !== false;
    return isGated && (kind === 'damaged' || (kind === 'unmeasured' && !demands.allowUnmeasured));
  });
  const verdicts = isGated ? checkGates(gates, facts) : [];
  if (losses.length === 0) return { verdicts, isGated, untrusted: false };
  const remedy = losses.every(({ kind }) => kind === 'unmeasured') ? '. To judge the rest, use --allow-unmeasured' : '';
  const text = `no gate passes on incomplete data: ${listSome(textsOf(losses), 1)}${remedy}`;
  return { verdicts: [{ passed: false, text }, ...verdicts], isGated, untrusted: true };
}

function checkGates(gates: Gates, facts: Facts): Verdict[] {
  const own = gates.thresholds.filter(({ from }) => !from);
  // A runner's partial run may rightly have nothing to measure.
  const lacksData = !facts.measuredAnything && hasGates({ ...gates, thresholds: own });
  const judged = gates.thresholds.filter(({ from }) => from || facts.files.length > 0);
  return [
    ...(lacksData ? [missing('nothing was measured, or everything was excluded', facts.allowEmpty)] : []),
    ...judged.flatMap((each) => checkThresholds(each, facts)),
    ...checkChange(gates, facts),
    ...checkBaseline(gates, facts),
  ];
}

function checkChange(gates: Gates, { change, changedBranches, uncovered, unrecorded, allowEmpty }: Facts): Verdict[] {
  if (!change || (gates.changed ?? gates.changedBranches) === undefined) return [];
  const verdicts: Verdict[] = uncovered.map((path) => ({
    passed: false,
    text: `the changed file ${path} is in no input, so --all counts it as uncovered`,
  }));
  if (gates.changed !== undefined) {
    const bare = change.files.find(({ file }) => file.stated?.lines && file.lines.numbers.length === 0);
    if (bare) verdicts.push(missing(`changed lines: the input has only totals for ${bare.file.path}`, allowEmpty));
    verdicts.push({ ...judge('changed lines', 'line', change.tally, gates.changed), about: 'change' });
  }
  if (changedBranches && gates.changedBranches !== undefined) {
    const without = new Set(unrecorded?.branches);
    const lacking = change.files.flatMap(({ file, tally }) => {
      const isBare = !!file.stated?.branches?.found && !file.branches?.rows.length;
      return isBare || (tally.found > 0 && without.has(file.path)) ? file.path : [];
    });
    const subject = 'changed branches';
    if (lacking.length > 0)
      verdicts.push(missing(`${subject}: the input did not record them for ${listSome(lacking, 3)}`, allowEmpty));
    verdicts.push({ ...judge(subject, 'branch', changedBranches.tally, gates.changedBranches), about: 'branches' });
  }
  return verdicts;
}

function checkBaseline({ maxLost, maxDrop }: Gates, { comparison, allowEmpty }: Facts): Verdict[] {
  if (!comparison || (maxLost ?? maxDrop) === undefined) return [];
  const { lost, overlaps } = comparison;
  const verdicts = overlaps
    ? []
    : [missing('lost coverage: the baseline has none of these files (see --rewrite)', allowEmpty)];
  if (maxLost !== undefined) {
    const text = `lost coverage: ${plural(lost, 'unchanged line')} no longer covered, and at most ${maxLost} may be`;
    verdicts.push({ passed: lost <= maxLost, text, about: 'lost' });
  }
  return maxDrop === undefined ? verdicts : [...verdicts, ...checkDrop(comparison, maxDrop, allowEmpty)];
}

/** How far coverage may fall below the baseline. */
import type { Tally } from '../coverage/model.ts';
import { formatPercent } from '../coverage/percent.ts';
import { shareOf } from './percent.ts';
import { missing } from './thresholds.ts';
import type { Comparison, Verdict } from './types.ts';

export function checkDrop(comparison: Comparison, points: string, allowEmpty: boolean): Verdict[] {
  return Object.entries({ lines: comparison, branches: comparison.branches }).flatMap(
    ([measure, { before, after }]) => {
      const subject = `${measure} against the baseline`;
      if (!before?.found) return measure === 'lines' ? missing(`${subject}: the baseline has none`, allowEmpty) : [];
      if (!after) return missing(`${subject}: the input did not record them`, allowEmpty);
      return after.found > 0 ? judgeDrop(subject, before, after, points) : [];
    },
  );
}

function judgeDrop(subject: string, before: Tally, after: Tally, points: string): Verdict {
  const [part, whole] = shareOf(points);
  const scale = BigInt(before.found) * BigInt(after.found);
  const fall = BigInt(before.hit) * BigInt(after.found) - BigInt(after.hit) * BigInt(before.found);
  const passed = fall * whole <= part * scale;
  // Rounded away from the limit, so that the figure never seems to contradict the verdict.
  const shown = Number((fall * 10_000n + (passed ? 0n : scale - 1n)) / scale) / 100;
  const drop = fall > 0n ? `a drop of ${shown || 'under 0.01'} points` : 'no drop';
  const figures = `${formatPercent(before, 2)} to ${formatPercent(after, 2)}`;
  return { passed, text: `${subject}: ${figures} is ${drop}, and at most ${points} may be lost` };
}

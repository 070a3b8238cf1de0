import { plural } from '../basics/messages.ts';
import type { Tally } from '../coverage/model.ts';
import { formatPercent } from '../coverage/percent.ts';
import type { Verdict } from './types.ts';

/** The fewest hits that reach a percentage, which is given as decimal text and so compared exactly. */
export function hitsNeeded(found: number, percent: string): number {
  const [whole, fraction = ''] = percent.split('.');
  const scale = 100n * 10n ** BigInt(fraction.length);
  return Number((BigInt(found) * BigInt(whole + fraction) + scale - 1n) / scale);
}

/** `subject` leads the sentence, and `unit` is what is counted, in the singular. */
export function judge(subject: string, unit: string, tally: Tally, percent: string): Verdict {
  if (tally.found === 0) return { passed: true, text: `${subject}: nothing to cover` };
  const short = hitsNeeded(tally.found, percent) - tally.hit;
  const actual = `${subject}: ${shown(tally, percent, short > 0)} (${tally.hit} of ${tally.found})`;
  if (short <= 0) return { passed: true, text: `${actual} meets the required ${percent}%` };
  return {
    passed: false,
    text: `${actual} is below the required ${percent}%; ${plural(short, `more ${unit}`)} would pass`,
  };
}

/** Rounded, but with enough decimals that it does not seem to contradict the verdict. */
function shown(tally: Tally, percent: string, isBelow: boolean): string {
  for (let decimals = 2; ; decimals++) {
    const text = formatPercent(tally, decimals);
    if (decimals === 7 || Number.parseFloat(text) < Number(percent) === isBelow) return text;
  }
}

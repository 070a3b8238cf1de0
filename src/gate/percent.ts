import { plural } from '../basics/messages.ts';
import type { Tally } from '../coverage/model.ts';
import { formatPercent } from '../coverage/percent.ts';
import type { Verdict } from './types.ts';

/** Decimal text as an exact share of one: `12.5` is 125 in 1000. */
export function shareOf(percent: string): [part: bigint, whole: bigint] {
  const [whole, fraction = ''] = percent.split('.');
  return [BigInt(whole + fraction), 100n * 10n ** BigInt(fraction.length)];
}

/** The fewest hits that reach a percentage, which is given as decimal text and so compared exactly. */
export function hitsNeeded(found: number, percent: string): number {
  const [part, whole] = shareOf(percent);
  return Number((BigInt(found) * part + whole - 1n) / whole);
}

/** A negative threshold is the most that may be missed. */
export function allowedMisses(threshold: string): number | undefined {
  return threshold.startsWith('-') ? -Number(threshold) : undefined;
}

/** `subject` leads the sentence, and `unit` is what is counted, in the singular. */
export function judge(subject: string, unit: string, tally: Tally, threshold: string): Verdict {
  const { hit, found } = tally;
  if (found === 0) return { passed: true, text: `${subject}: nothing to cover` };
  const allowed = allowedMisses(threshold);
  const short = (allowed === undefined ? hitsNeeded(found, threshold) : found - allowed) - hit;
  const passed = short <= 0;
  const figures =
    allowed === undefined
      ? `${shown(tally, threshold, !passed)} (${hit} of ${found}) ${passed ? 'meets' : 'is below'} the required ${threshold}%`
      : `${found - hit} of ${found} missed, and at most ${allowed} may be`;
  if (passed) return { passed, text: `${subject}: ${figures}` };
  return { passed, text: `${subject}: ${figures}; ${plural(short, `more ${unit}`)} would pass`, short };
}

/** Rounded, but with enough decimals that it does not seem to contradict the verdict. */
function shown(tally: Tally, percent: string, isBelow: boolean): string {
  for (let decimals = 2; ; decimals++) {
    const text = formatPercent(tally, decimals);
    if (decimals === 7 || Number.parseFloat(text) < Number(percent) === isBelow) return text;
  }
}

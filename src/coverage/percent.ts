/** How a tally is shown. The HTML report's script uses this too. */
import type { Tally } from './model.ts';

/** Half rounds up, but nothing missed shows as 100% and nothing hit as 0%. Nothing to cover is `-`. */
export function formatPercent(tally: Tally | undefined, decimals = 0): string {
  if (!tally?.found) return '-';
  const { hit, found } = tally;
  const whole = 100 * 10 ** decimals;
  const rounded = Math.floor((2 * hit * whole + found) / (2 * found));
  const shown = Math.min(Math.max(rounded, hit > 0 ? 1 : 0), hit < found ? whole - 1 : whole);
  return `${shown / 10 ** decimals}%`;
}

/** The percentages at which a colour turns from red to yellow, and to green. */
export type Watermarks = readonly [low: number, high: number];

/** How reports colour a ratio. The usual bounds are istanbul's. */
export function levelOf(
  tally: Tally | undefined,
  [low, high]: Watermarks = [50, 80],
): 'low' | 'medium' | 'high' | undefined {
  if (!tally?.found) return undefined;
  return tally.hit * 100 >= tally.found * high ? 'high' : tally.hit * 100 >= tally.found * low ? 'medium' : 'low';
}

/** The difference in percentage points. */
export function formatDifference(before: Tally | undefined, after: Tally | undefined): string {
  if (!before?.found || !after?.found) return before && after ? '-' : before ? 'gone' : 'new';
  const points = (100 * after.hit) / after.found - (100 * before.hit) / before.found;
  return points === 0 ? '0' : `${points > 0 ? '+' : '-'}${Math.max(Math.abs(points), 0.01).toFixed(2)}`;
}

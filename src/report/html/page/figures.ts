/** Ratios and verdicts as they look on the page. */

import { capitalized } from '../../../basics/messages.ts';
import type { LineRange } from '../../../coverage/lines.ts';
import type { Measure } from '../../../coverage/model.ts';
import { formatPercent, levelOf, type Watermarks } from '../../../coverage/percent.ts';
import type { Index, Ratio } from '../data.ts';
import { h } from './dom.ts';
import { fileHref } from './route.ts';
import { MEASURE_NAMES } from './tree.ts';

export function tallyOf(ratio: Ratio | undefined): { hit: number; found: number } | undefined {
  return ratio && { hit: ratio[0], found: ratio[1] };
}

export function percent(ratio: Ratio | undefined, decimals = 0): string {
  return formatPercent(tallyOf(ratio), decimals);
}

let watermarks: Watermarks | undefined;

export function useWatermarks(given: Watermarks | undefined): void {
  watermarks = given;
}

export function level(ratio: Ratio | undefined): string {
  return levelOf(tallyOf(ratio), watermarks) ?? 'none';
}

export function bar(ratio: Ratio | undefined): HTMLElement {
  const share = ratio?.[1] ? (100 * ratio[0]) / ratio[1] : 0;
  return h(`span.bar.${level(ratio)}`, { 'aria-hidden': true }, h('span', { style: `width:${share}%` }));
}

export function card(title: string, ratio: Ratio): HTMLElement {
  const [hit, found] = ratio;
  const detail =
    found === 0 ? ['nothing to cover'] : [hit, ' of ', found, hit < found && h('b', {}, found - hit, ' missed')];
  return h('div.card', {}, h('h2', {}, title), h('strong', {}, percent(ratio, 1)), bar(ratio), h('p', {}, detail));
}

export function measureCards(figures: Partial<Record<Measure, Ratio>>): HTMLElement[] {
  return MEASURE_NAMES.flatMap((measure) => {
    const ratio = figures[measure];
    return ratio ? card(capitalized(measure), ratio) : [];
  });
}

const MOST_VERDICTS = 8;

export function verdictList({ verdicts, missing = [], unseen }: Index): HTMLElement | false {
  const gaps = missing.map((text) => h('li.failed', {}, h('b', {}, '⚠ Incomplete'), h('span', {}, text)));
  const items = verdicts
    .toSorted((a, b) => Number(a.passed) - Number(b.passed))
    .map(({ passed, text }) =>
      h(`li.${passed ? 'passed' : 'failed'}`, {}, h('b', {}, passed ? '✓ Passed' : '✕ Failed'), h('span', {}, text)),
    );
  items.unshift(...gaps.splice(0, 2));
  items.push(...gaps);
  const rest = items.splice(MOST_VERDICTS);
  items.push(...unseen.map((text) => h('li.unseen', {}, h('b', {}, 'Not seen'), h('span', {}, text))));
  const more = rest.length > 0 && h('details', {}, h('summary', {}, rest.length, ' more'), h('ul', {}, rest));
  return items.length > 0 && h('section.verdicts', { 'aria-label': 'Gates' }, h('ul', {}, items), more);
}

const MOST_RANGES = 40;

/** Ranges of lines, each a link if the page has the file. */
export function rangeLinks(path: string | undefined, ranges: LineRange[]): HTMLElement {
  const links = ranges
    .slice(0, MOST_RANGES)
    .map(([first, last]) =>
      h(path ? 'a' : 'span', { href: path && fileHref(path, first) }, first === last ? `${first}` : `${first}–${last}`),
    );
  return h('span.ranges', {}, links, ranges.length > MOST_RANGES && `and ${ranges.length - MOST_RANGES} more`);
}

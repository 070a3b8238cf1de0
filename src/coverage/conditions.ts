import { addCounts, type Condition, compareSpans, type DecisionDetail, type Outcomes, type Tally } from './model.ts';

export const UNREACHABLE = -1;

/** LCOV cannot tell two decisions of a line apart, so all of a line are one group. */
export function conditionsOf(decisions: readonly DecisionDetail[]): Condition[] {
  const byLine = new Map<number, DecisionDetail['conditions']>();
  for (const { line, conditions } of decisions) {
    if (!byLine.has(line)) byLine.set(line, []);
    byLine.get(line)?.push(...conditions);
  }
  return [...byLine]
    .sort(([a], [b]) => a - b)
    .flatMap(([line, all]) =>
      all
        .sort((a, b) => a.span[2] - b.span[2] || a.span[3] - b.span[3] || compareSpans(b.span, a.span))
        .map(({ text, counts }, index) => ({ line, size: all.length, index, text, counts })),
    );
}

export function addOutcomes(a: Outcomes, b: Outcomes): Outcomes {
  const add = (x: number, y: number): number => (x < 0 || y < 0 ? Math.max(x, y) : addCounts(x, y));
  return [add(a[0], b[0]), add(a[1], b[1])];
}

/** Sorts them, and adds up those at one place. */
export function mergeConditions(...lists: Condition[][]): Condition[] {
  const compare = (a: Condition, b: Condition): number => a.line - b.line || a.size - b.size || a.index - b.index;
  const merged: Condition[] = [];
  for (const condition of lists.flat().sort(compare)) {
    const last = merged.at(-1);
    if (!last || compare(last, condition) !== 0) merged.push(condition);
    else merged[merged.length - 1] = { ...last, counts: addOutcomes(last.counts, condition.counts) };
  }
  return merged;
}

export function tallyOfConditions(conditions: readonly Condition[]): Tally {
  const counts = conditions.flatMap((condition) => condition.counts).filter((count) => count !== UNREACHABLE);
  return { hit: counts.filter((count) => count > 0).length, found: counts.length };
}

/** What never happened to a condition, if anything. */
export function missOf({ text, index, counts }: Condition): string | undefined {
  const isLink = text.endsWith('?.');
  // gcc knows a condition by its number alone.
  const subject = /^\d*$/.test(text) ? `condition ${index + 1}` : `\`${isLink ? text.slice(0, -2) : text}\``;
  const [lacksTrue, lacksFalse] = counts.map((count) => count === 0);
  if (lacksTrue && lacksFalse) return `${subject} ${isLink ? 'was never reached' : 'never decided the result'}`;
  if (isLink && (lacksTrue || lacksFalse)) return `${subject} was ${lacksTrue ? 'always' : 'never'} null or undefined`;
  return lacksTrue || lacksFalse ? `${subject} was never ${lacksTrue} where it mattered` : undefined;
}

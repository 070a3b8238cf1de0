/** Carries the outcomes of conditions from compiled code to its original, where a decision has kept its shape. */
import { countUpTo } from '../basics/search.ts';
import { addOutcomes } from '../coverage/conditions.ts';
import type { DecisionDetail, Span } from '../coverage/model.ts';
import type { DecisionLayout } from '../instrument/layout/layout.ts';
import { type Evidence, isWithin, type Range } from './evidence.ts';
import type { GeneratedCode, Tree } from './generated.ts';

/** How many decisions of a shape may start between one's start and its first word. */
const MOST_TRIED = 32;

function rangeOf(span: Span, tree: Tree): Range {
  return { start: tree.offset(span[0], span[1]) ?? 0, end: tree.offset(span[2], span[3]) ?? 0 };
}

/** `onUnpaired` hears of the conditions whose decision the compiler has changed or dropped. */
export function matchDecisions(
  decisions: readonly DecisionLayout[],
  [original, generated]: [Tree, GeneratedCode],
  evidence: Evidence,
  onUnpaired: (span: Span) => void,
): DecisionDetail[] {
  const written = decisions.map(({ line, shape, conditions }) => ({
    ranges: conditions.map(({ span }) => rangeOf(span, original)),
    isPaired: false,
    detail: {
      line,
      shape,
      conditions: conditions.map(({ span, text }) => ({ span, text, counts: [0, 0] })),
    } as DecisionDetail,
  }));
  const byShape = new Map<string, { starts: number[]; all: typeof written }>();
  for (const each of written.toSorted(
    (a, b) => a.ranges[0].start - b.ranges[0].start || b.ranges[0].end - a.ranges[0].end,
  )) {
    const alike = byShape.get(each.detail.shape) ?? { starts: [], all: [] };
    byShape.set(each.detail.shape, alike);
    alike.starts.push(each.ranges[0].start);
    alike.all.push(each);
  }
  for (const { shape, conditions } of written.length > 0 ? generated.decisions : []) {
    const alike = byShape.get(shape);
    const origins = alike ? conditions.map(({ span }) => evidence.ends(rangeOf(span, generated))) : [];
    if (!alike || origins.some((ends) => ends.length === 0)) continue;
    const last = countUpTo(alike.starts, origins[0][0]);
    const pair = alike.all
      .slice(Math.max(last - MOST_TRIED, 0), last)
      .findLast(
        ({ ranges }) =>
          ranges.length === origins.length && origins.every((ends, i) => ends.every((at) => isWithin(at, ranges[i]))),
      );
    if (!pair) continue;
    pair.isPaired = true;
    // A compiler may make several copies, as for a server and for a browser.
    for (const [i, condition] of pair.detail.conditions.entries())
      condition.counts = addOutcomes(condition.counts, conditions[i].counts);
  }
  for (const { isPaired, detail } of written) if (!isPaired) for (const { span } of detail.conditions) onUnpaired(span);
  return written.map(({ detail }) => detail);
}

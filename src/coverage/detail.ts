import { BranchCollector } from './branches.ts';
import { functionsFrom, withUniqueNames } from './functions.ts';
import { linesFrom } from './lines.ts';
import { addCounts, compareSpans, compareText, type Detail, type FileCoverage } from './model.ts';

/** Derives LCOV's view as istanbul does: a line has the highest count of the statements that start on it. */
export function fileFromDetail(path: string, detail: Detail): FileCoverage {
  const lines = new Map<number, number>();
  for (const { span, count } of detail.statements) lines.set(span[0], Math.max(lines.get(span[0]) ?? 0, count));

  const functions = detail.functions.map(({ name, declaration, body, count }) => ({
    name,
    line: declaration[0],
    endLine: body[2],
    rank: 0,
    count,
  }));

  const branches = new BranchCollector();
  for (const { span, block, arms } of detail.branches) {
    for (const [arm, { count }] of arms.entries()) branches.add(span[0], block, arm, count);
  }

  return {
    path,
    lines: linesFrom(lines),
    functions: functionsFrom(withUniqueNames(functions)),
    branches: branches.take(),
    detail,
  };
}

/** Adds up what stands at the same place in both, and keeps the rest. */
export function mergeDetail(a: Detail, b: Detail): Detail {
  return {
    statements: union(
      a.statements,
      b.statements,
      (x, y) => compareSpans(x.span, y.span),
      (x, y) => ({ span: x.span, count: addCounts(x.count, y.count) }),
    ),
    functions: union(
      a.functions,
      b.functions,
      (x, y) => compareSpans(x.declaration, y.declaration) || compareSpans(x.body, y.body),
      (x, y) => ({ ...(x.name < y.name ? x : y), count: addCounts(x.count, y.count) }),
    ),
    branches: union(
      a.branches,
      b.branches,
      (x, y) => compareSpans(x.span, y.span) || compareText(x.kind, y.kind) || x.arms.length - y.arms.length,
      (x, y) => ({
        ...x,
        block: Math.min(x.block, y.block),
        arms: x.arms.map(({ span, count }, i) => ({ span, count: addCounts(count, y.arms[i].count) })),
      }),
    ),
  };
}

function union<T>(a: T[], b: T[], compare: (x: T, y: T) => number, combine: (x: T, y: T) => T): T[] {
  const left = a.toSorted(compare);
  const right = b.toSorted(compare);
  const items: T[] = [];
  for (let i = 0, j = 0; i < left.length || j < right.length; ) {
    const order = i === left.length ? 1 : j === right.length ? -1 : compare(left[i], right[j]);
    items.push(order < 0 ? left[i++] : order > 0 ? right[j++] : combine(left[i++], right[j++]));
  }
  return items;
}

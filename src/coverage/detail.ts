import { BranchCollector } from './branches.ts';
import { addOutcomes, conditionsOf } from './conditions.ts';
import { functionsFrom, withUniqueNames } from './functions.ts';
import { LineCollector } from './lines.ts';
import {
  addCounts,
  type BranchDetail,
  compareSpans,
  compareText,
  type Detail,
  type FileCoverage,
  type FunctionCount,
} from './model.ts';

/** Derives LCOV's view as istanbul does: a line has the highest count of the statements that start on it. */
export class RecordDeriver {
  private readonly lines = new LineCollector();
  private readonly functions: FunctionCount[] = [];
  private readonly branches = new BranchCollector();
  private line = -1;
  private highest = 0;

  /** Statements must come in the order of their lines. */
  addStatement(line: number, count: number): void {
    if (line !== this.line) this.endLine();
    this.line = line;
    if (count > this.highest) this.highest = count;
  }

  addFunction(name: string, line: number, endLine: number, count: number): void {
    this.functions.push({ name, line, endLine, rank: 0, count });
  }

  addArm(line: number, block: number, arm: number, count: number): void {
    this.branches.add(line, block, arm, count);
  }

  take(path: string): FileCoverage {
    this.endLine();
    const functions = functionsFrom(withUniqueNames(this.functions));
    return { path, lines: this.lines.take(), functions, branches: this.branches.take() };
  }

  private endLine(): void {
    if (this.line >= 0) this.lines.add(this.line, this.highest);
    this.highest = 0;
  }
}

export function fileFromDetail(path: string, detail: Detail): FileCoverage {
  const records = new RecordDeriver();
  for (const { span, count } of detail.statements.toSorted((a, b) => a.span[0] - b.span[0])) {
    records.addStatement(span[0], count);
  }
  for (const { name, declaration, body, count } of detail.functions) {
    records.addFunction(name, declaration[0], body[2], count);
  }
  for (const { span, block, arms } of detail.branches) {
    for (const [arm, { count }] of arms.entries()) records.addArm(span[0], block, arm, count);
  }
  return { ...records.take(path), detail, conditions: detail.decisions && conditionsOf(detail.decisions) };
}

/** An `if` has two arms, though nyc loses an unwritten `else` when it follows a source map. */
export function armsDue({ kind, arms }: BranchDetail): number {
  return kind === 'if' ? 2 : arms.length;
}

/** Adds up what stands at the same place in both, and keeps the rest. */
export function mergeDetail(a: Detail, b: Detail): Detail {
  return {
    decisions:
      (a.decisions ?? b.decisions) &&
      union(
        a.decisions ?? [],
        b.decisions ?? [],
        (x, y) =>
          compareSpans(x.conditions[0].span, y.conditions[0].span) ||
          compareText(x.shape, y.shape) ||
          x.conditions.length - y.conditions.length,
        (x, y) => ({
          ...x,
          conditions: x.conditions.map((each, i) => ({
            ...each,
            counts: addOutcomes(each.counts, y.conditions[i].counts),
          })),
        }),
      ),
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
      (x, y) => compareSpans(x.span, y.span) || compareText(x.kind, y.kind) || armsDue(x) - armsDue(y),
      (x, y) => ({
        ...x,
        block: Math.min(x.block, y.block),
        arms: (y.arms.length > x.arms.length ? y : x).arms.map(({ span }, i) => ({
          span,
          count: addCounts(x.arms[i]?.count ?? 0, y.arms[i]?.count ?? 0),
        })),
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

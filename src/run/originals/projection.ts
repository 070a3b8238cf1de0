/**
 * Gives an original file's own layout the counts of the code that was compiled from it. So its totals depend
 * on its source alone, its ignore hints hold, and a compiler's helpers have nowhere to be counted.
 */
import { type BranchDetail, compareSpans, type Detail, type Span } from '../../coverage/model.ts';
import type { BranchLayout, FunctionLayout, Layout } from '../../instrument/layout.ts';
import { COLUMNS, countUpTo, pointAt } from '../../instrument/positions.ts';

export type Mapping = [originalLine: number, originalColumn: number, generatedLine: number, generatedColumn: number];

/** See `pointAt`. */
type Point = number;
const startOf = (span: Span): Point => pointAt(span[0], span[1]);
const endOf = (span: Span): Point => pointAt(span[2], span[3]);

/** Nested stretches of code, each with the number of times that it was entered. */
class Regions {
  readonly starts: Point[];
  private readonly regions: { end: Point; count: number; parent: number }[] = [];

  constructor(counted: { span: Span; count: number }[]) {
    counted.sort((a, b) => compareSpans(a.span, b.span));
    this.starts = counted.map(({ span }) => startOf(span));
    for (const { span, count } of counted) {
      this.regions.push({ end: endOf(span), count, parent: this.around(startOf(span), this.regions.length - 1) });
    }
  }

  startsAt(point: Point): boolean {
    return this.starts[countUpTo(this.starts, point) - 1] === point;
  }

  /** The count of the innermost region around a point. */
  countAt(point: Point): number | undefined {
    return this.regions[this.around(point, countUpTo(this.starts, point) - 1)]?.count;
  }

  private around(point: Point, from: number): number {
    let index = from;
    while (index >= 0 && this.regions[index].end <= point) index = this.regions[index].parent;
    return index;
  }
}

export class GeneratedCode {
  readonly all: Regions;
  readonly bodies: Regions;
  /** Calls of each function, by the start of its name and of its body. */
  readonly byDeclaration = new Map<Point, number>();
  readonly byBody = new Map<Point, number>();
  readonly ifs = new Map<Point, BranchDetail>();

  constructor({ statements, functions, branches }: Detail) {
    const bodies = functions.map(({ body, count }) => ({ span: body, count }));
    const arms = branches
      .filter(({ kind }) => kind !== 'if')
      .flatMap(({ arms }) => arms.flatMap(({ span, count }) => (span ? { span, count } : [])));
    this.all = new Regions([...bodies, ...statements, ...arms]);
    this.bodies = new Regions(bodies);
    for (const { declaration, body, count } of functions) {
      // A method that was compiled for ES5 is mapped to the keyword before its new name.
      if (declaration[3] > declaration[1] + 1) this.byDeclaration.set(startOf(declaration) - 'function '.length, count);
      this.byDeclaration.set(startOf(declaration), count);
      this.byBody.set(startOf(body), count);
    }
    for (const branch of branches) if (branch.kind === 'if') this.ifs.set(startOf(branch.span), branch);
  }

  /** A line's first mapping may point at its indentation. This is the column of the code that it stands for. */
  pastIndentation(line: number, column: number, nextMapped = COLUMNS): number {
    const { starts } = this.all;
    const first = starts[countUpTo(starts, pointAt(line, 0) - 1)] - pointAt(line, 0);
    return column === 0 && first < nextMapped ? first : column;
  }
}

/** Finds where parts of one original file went. */
class Trail {
  private readonly originals: Point[];
  private readonly generated: Point[];
  private readonly regions: Regions;

  constructor(mappings: Mapping[], regions: Regions) {
    mappings.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    this.originals = mappings.map((mapping) => pointAt(mapping[0], mapping[1]));
    this.generated = mappings.map((mapping) => pointAt(mapping[2], mapping[3]));
    this.regions = regions;
  }

  /** Where the text from `start` up to `end` went, in its own order. */
  between(start: Point, end: Point): Point[] {
    return this.generated.slice(countUpTo(this.originals, start - 1), countUpTo(this.originals, end - 1));
  }

  /** Where a span starts in the generated code. Nowhere, if the compiler left it out. */
  locate(span: Span): Point | undefined {
    const start = startOf(span);
    const exact = this.between(start, start + 1);
    if (exact.length > 0) return exact.find((point) => this.regions.startsAt(point)) ?? exact[0];

    const next = countUpTo(this.originals, start);
    const isOnLine = (index: number): boolean => Math.floor(this.originals[index] / COLUMNS) === span[0];
    // Some maps have one mapping for a whole line.
    if (isOnLine(next - 1) && !isOnLine(next) && !isOnLine(next - 2)) return this.generated[next - 1];
    return this.originals[next] < endOf(span) ? this.generated[next] : undefined;
  }
}

export function project(layout: Layout, mappings: Mapping[], code: GeneratedCode): Detail {
  const trail = new Trail(mappings, code.all);
  const countOf = (span: Span): number => {
    const point = trail.locate(span);
    return (point !== undefined && code.all.countAt(point)) || 0;
  };
  const statementStarts = layout.statements.map(({ span }) => startOf(span));

  const callsOf = ({ declaration, body }: FunctionLayout): number => {
    const [name, open] = [startOf(declaration), startOf(body)];
    const find = (points: Point[], calls: Map<Point, number>): number | undefined =>
      points.map((point) => calls.get(point)).find((count) => count !== undefined);
    const matched =
      find(trail.between(open, open + 1), code.byBody) ??
      find(trail.between(name, Math.max(open, name + 1)), code.byDeclaration);
    if (matched !== undefined) return matched;
    const point = trail.locate(body);
    return point === undefined ? 0 : (code.bodies.countAt(point) ?? code.all.countAt(point) ?? 0);
  };

  /** The count of the first statement that starts after one point and before another. */
  const firstBetween = (after: Point, end: Point): number | undefined => {
    const first = layout.statements[countUpTo(statementStarts, after)];
    return first && startOf(first.span) < end ? countOf(first.span) : undefined;
  };

  /** How often an `if` went each way. A minifier may have turned it round, or made an expression of it. */
  const waysOf = ({ span, arms }: BranchLayout): number[] => {
    const alternate = arms.map((arm) => arm.span).find((arm) => arm && startOf(arm) !== startOf(span));
    const taken = firstBetween(startOf(span), alternate ? startOf(alternate) : endOf(span));
    const passed = alternate ? firstBetween(startOf(alternate) - 1, endOf(span)) : undefined;
    const kept = code.ifs.get(trail.locate(span) ?? -1)?.arms.map(({ count }) => count);
    if (kept) return (passed === undefined ? taken === kept[1] : passed === kept[0]) ? kept.reverse() : kept;
    const ran = taken ?? countOf(span) - (passed ?? 0);
    return [ran, countOf(span) - ran].map((count) => Math.max(count, 0));
  };

  return {
    statements: layout.statements.map(({ span }) => ({ span, count: countOf(span) })),
    functions: layout.functions.map((fn) => ({
      name: fn.name,
      declaration: fn.declaration,
      body: fn.body,
      count: callsOf(fn),
    })),
    branches: layout.branches.map((branch) => {
      const ways = branch.kind === 'if' ? waysOf(branch) : undefined;
      const arms = branch.arms.map(({ span }) => {
        // The first arm of an `if` has the span of the whole statement.
        const way = span && startOf(span) === startOf(branch.span) ? 0 : 1;
        return { span, count: ways ? ways[way] : span ? countOf(span) : 0 };
      });
      return { kind: branch.kind, span: branch.span, block: branch.block, arms };
    }),
  };
}

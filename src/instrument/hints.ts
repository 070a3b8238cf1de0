/**
 * Ignore hints. istanbul's `next`, `if` and `else` steer an engine as it walks the tree. All others
 * mark stretches of the source, which are cut from the layout afterwards.
 */
import type { Layout, Span } from './layout.ts';
import type { Comment } from './parse.ts';
import { compareStarts, countUpTo, type Positions, pointAt, skipTrivia } from './positions.ts';

export type NodeHint = 'next' | 'if' | 'else';

interface Range {
  start: number;
  end: number;
}

/** A hint stands before the token at `first`, and reaches through opening parentheses from there. */
interface Target {
  hint: NodeHint;
  first: number;
}

const HINT =
  /^(?:\s*(istanbul)|[\s*!]*(?:c8|v8|node:coverage))\s+(?:ignore\s+(next|if|else|file|start|stop)|(disable|enable))(?!\w)(?:\s+(\d+)(?!\w)(\s*[a-z])?)?/;

export class Hints {
  ignoresFile = false;
  readonly warnings: string[] = [];
  private readonly source: string;
  private readonly positions: Positions;
  private readonly steering = new Map<number, Target>();
  private readonly cutting = new Map<number, Target>();
  private readonly cuts: Span[] = [];

  constructor(source: string, comments: readonly Comment[], positions: Positions) {
    this.source = source;
    this.positions = positions;
    let openedAt: number | undefined;
    for (const comment of comments) {
      const [found, istanbul, word, switchWord, count, wordAfterCount] = HINT.exec(comment.value) ?? [];
      if (!found) continue;
      const line = positions.line(comment.start);
      if (word === 'file') this.ignoresFile = true;
      else if (word === 'if' || word === 'else') this.aim(this.steering, comment, word);
      else if (word === 'start' || switchWord === 'disable') openedAt ??= line;
      else if (word === 'next') {
        // To istanbul a number is part of the reason, as in `next 404 handler`.
        if (count && !(istanbul && wordAfterCount)) this.cutLines(line, positions.line(comment.end) + Number(count));
        if (istanbul) this.aim(this.steering, comment, 'next');
        else if (!count) this.cutNext(comment, line);
      } else if (openedAt !== undefined) {
        this.cutLines(openedAt, line);
        openedAt = undefined;
      }
    }
    if (openedAt === undefined) return;
    this.cutLines(openedAt, positions.lineStarts.length);
    this.warnings.push(`${openedAt}: this ignore range is never closed, so the rest of the file is ignored`);
  }

  get steers(): boolean {
    return this.steering.size > 0;
  }

  /** The steering hint of a node. Of nodes that start together, the outermost has it. */
  of(node: Range, parentStart: number): NodeHint | undefined {
    return this.steers ? hintAt(this.steering, node, parentStart) : undefined;
  }

  /** Engines call this for every node, so that a `next` learns how far its node reaches. */
  see(node: Range, parentStart: number): void {
    if (this.cutting.size === 0 || !hintAt(this.cutting, node, parentStart)) return;
    this.cuts.push(this.positions.span(node.start, node.end));
  }

  /** The layout without what starts in an ignored stretch, and without branches that have no arm left. */
  cut(layout: Layout): Layout {
    if (this.cuts.length === 0 && !this.steers) return layout;
    const kept = outside(this.cuts);
    const branches = layout.branches
      .filter(({ span }) => kept(span))
      .map((branch) => ({ ...branch, arms: branch.arms.filter(({ span }) => !span || kept(span)) }));
    return {
      slots: layout.slots,
      statements: layout.statements.filter(({ span }) => kept(span)),
      functions: layout.functions.filter(({ declaration }) => kept(declaration)),
      branches: branches.filter(({ arms }) => arms.length > 0),
    };
  }

  /** At the end of a line of code, `next` means that line. Elsewhere it means what follows. */
  private cutNext(comment: Comment, line: number): void {
    const next = this.positions.line(skipTrivia(this.source, comment.end));
    const endsLine = next > this.positions.line(comment.end);
    const before = this.source.slice(this.positions.lineStarts[line - 1], comment.start);
    if (endsLine && /\w/.test(before) && !/[{(]\s*$/.test(before)) {
      this.cutLines(line, line);
      return;
    }
    this.aim(this.cutting, comment, 'next');
    if (endsLine) this.cutLines(next, next);
  }

  private cutLines(first: number, last: number): void {
    this.cuts.push([first, 0, last + 1, 0]);
  }

  private aim(targets: Map<number, Target>, comment: Comment, hint: NodeHint): void {
    const first = skipTrivia(this.source, comment.end);
    for (let at = first; ; at = skipTrivia(this.source, at + 1)) {
      targets.set(at, { hint, first });
      if (this.source[at] !== '(') return;
    }
  }
}

function hintAt(targets: Map<number, Target>, node: Range, parentStart: number): NodeHint | undefined {
  const target = targets.get(node.start);
  return target && parentStart < target.first ? target.hint : undefined;
}

/** Returns a test of whether a span starts outside all the cuts. */
function outside(cuts: readonly Span[]): (span: Span) => boolean {
  const starts: number[] = [];
  const reach: number[] = [];
  for (const cut of cuts.toSorted(compareStarts)) {
    starts.push(pointAt(cut[0], cut[1]));
    reach.push(Math.max(pointAt(cut[2], cut[3]), reach.at(-1) ?? 0));
  }
  return ([line, column]) => {
    const at = pointAt(line, column);
    const started = countUpTo(starts, at);
    return started === 0 || reach[started - 1] <= at;
  };
}

/**
 * Ignore hints. istanbul's `next`, `if` and `else` steer an engine as it walks the tree. All others
 * mark stretches of the source, which are cut from the layout afterwards.
 */

import type { Comment } from '../syntax/parse.ts';
import { compareStarts, countUpTo, type Positions, pointAt, skipTrivia } from '../syntax/positions.ts';
import type { Layout, Span } from './layout.ts';

export type NodeHint = 'next' | 'if' | 'else';

interface Range {
  type?: string;
  start: number;
  end: number;
}

/** A hint stands before the token at `first`, and reaches through opening parentheses from there. */
interface Target {
  hint: NodeHint;
  first: number;
  /** The one type of node that it is for. */
  only?: string;
}

const HINT =
  /^[\s*!]*(?:(istanbul)|c8|v8|node:coverage)\s+(?:ignore\s+(next|if|else|file|start|stop)|(disable|enable))(?!\w)(?:\s+(\d+)(?!\w)(\s*[a-z])?)?/;

/** The keywords that start a clause but no node. */
const CLAUSE = /(?:else|finally)(?![\w$])/y;
const ELSE_IF = /if(?![\w$])/y;
/** Between the children of a JSX element: space, and children that are only a comment. */
const JSX_GAP = /(?:\s|\{\s*\/\*(?:(?!\*\/)[\s\S])*\*\/\s*\})*/y;

/** What Vitest itself takes for the tests in a source file. */
const IN_SOURCE_TESTS = /\bif\s*\(\s*import\.meta\.vitest\s*\)/g;

export class Hints {
  ignoresFile = false;
  readonly warnings: string[] = [];
  private readonly source: string;
  private readonly positions: Positions;
  private readonly steering = new Map<number, Target>();
  private readonly cutting = new Map<number, Target>();
  /** Each `next` that stands before a `}`, by that brace. Only the tree tells whether it is a JSX child. */
  private readonly beforeBrace = new Map<number, { byLine: boolean }>();
  private readonly cuts: Span[] = [];

  constructor(source: string, comments: readonly Comment[], positions: Positions, ignoresTests: boolean) {
    this.source = source;
    this.positions = positions;
    if (ignoresTests && source.includes('import.meta.vitest'))
      for (const { index } of source.matchAll(IN_SOURCE_TESTS)) this.aim(this.cutting, index, 'next');
    let openedAt: number | undefined;
    for (const comment of comments) {
      const [found, istanbul, word, switchWord, count, wordAfterCount] = HINT.exec(comment.value) ?? [];
      if (!found) continue;
      const line = positions.line(comment.start);
      const next = skipTrivia(source, comment.end);
      if (word === 'file') this.ignoresFile = true;
      else if (word === 'if' || word === 'else') {
        this.aim(this.steering, next, word);
        if (word === 'else' && this.isPlainElse(next)) this.cutClause(next);
      } else if (word === 'start' || switchWord === 'disable') openedAt ??= line;
      else if (word === 'next') {
        // To istanbul a number is part of the reason, as in `next 404 handler`.
        if (count && !(istanbul && wordAfterCount)) this.cutLines(line, positions.line(comment.end) + Number(count));
        if (istanbul) this.steerNext(next);
        else if (!count) this.cutNext(comment, line);
        if (source[next] === '}' && (istanbul || !count)) this.beforeBrace.set(next, { byLine: !istanbul });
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

  /** Whether `see` has anything to learn. */
  get cutsNodes(): boolean {
    return this.cutting.size > 0 || this.beforeBrace.size > 0;
  }

  /** The steering hint of a node. Of nodes that start together, the outermost has it. */
  of(node: Range, parentStart: number): NodeHint | undefined {
    return this.steers ? hintAt(this.steering, node, parentStart) : undefined;
  }

  /** Engines call this for every node, so that a `next` learns how far its node reaches. */
  see(node: Range, parentStart: number): void {
    if (this.beforeBrace.size > 0 && node.type === 'JSXEmptyExpression') this.cutNextChild(node);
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
      decisions: layout.decisions
        ?.map((decision) => ({ ...decision, conditions: decision.conditions.filter(({ span }) => kept(span)) }))
        .filter(({ conditions }) => conditions.length > 0),
    };
  }

  /** At the end of a line of code, `next` means that line. Elsewhere it means what follows. */
  private cutNext(comment: Comment, line: number): void {
    const first = skipTrivia(this.source, comment.end);
    const next = this.positions.line(first);
    const endsLine = next > this.positions.line(comment.end);
    const before = this.source.slice(this.positions.lineStarts[line - 1], comment.start);
    if (endsLine && /\w/.test(before) && !/[{(]\s*$/.test(before)) {
      this.cutLines(line, line);
      return;
    }
    this.aim(this.cutting, first, 'next');
    this.cutClause(first);
    if (endsLine) this.cutLines(next, next);
  }

  /** istanbul's walk passes clauses by, so these are cut. */
  private steerNext(first: number): void {
    this.aim(this.steering, first, 'next');
    if (this.source.startsWith('catch', first) && !this.cutting.has(first))
      this.cutting.set(first, { hint: 'next', first, only: 'CatchClause' });
    this.cutClause(first);
  }

  private cutClause(keyword: number): void {
    const end = endOf(CLAUSE, this.source, keyword);
    if (end !== undefined) this.aim(this.cutting, skipTrivia(this.source, end), 'next');
  }

  /** Before `else if`, an `ignore else` could mean either of two arms. */
  private isPlainElse(at: number): boolean {
    const { source } = this;
    return (
      source.startsWith('else', at) && endOf(ELSE_IF, source, skipTrivia(source, at + 'else'.length)) === undefined
    );
  }

  /** A hint that is a JSX child reads as if its braces were part of the comment. */
  private cutNextChild({ start, end }: Range): void {
    const hint = this.beforeBrace.get(end);
    if (!hint) return;
    const { source, positions } = this;
    const first = endOf(JSX_GAP, source, end + 1) ?? end;
    const [line, next] = [positions.line(start), positions.line(first)];
    if (hint.byLine && next > positions.line(end)) {
      // Code before it on the line, other than a tag that it is the first child of.
      const trails = /(?:\}|\/>|<\/[^<>]*>)\s*$/.test(source.slice(positions.lineStarts[line - 1], start - 1));
      this.cutLines(trails ? line : next, trails ? line : next);
      if (trails) return;
    }
    this.aim(this.cutting, first, 'next');
  }

  private cutLines(first: number, last: number): void {
    this.cuts.push([first, 0, last + 1, 0]);
  }

  private aim(targets: Map<number, Target>, first: number, hint: NodeHint): void {
    for (let at = first; ; at = skipTrivia(this.source, at + 1)) {
      targets.set(at, { hint, first });
      if (this.source[at] !== '(') return;
    }
  }
}

function hintAt(targets: Map<number, Target>, node: Range, parentStart: number): NodeHint | undefined {
  const target = targets.get(node.start);
  return target && parentStart < target.first && (!target.only || target.only === node.type) ? target.hint : undefined;
}

function endOf(sticky: RegExp, source: string, at: number): number | undefined {
  sticky.lastIndex = at;
  return sticky.test(source) ? sticky.lastIndex : undefined;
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

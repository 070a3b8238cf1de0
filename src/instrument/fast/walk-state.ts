import type { Node } from 'oxc-parser';
import type { Hints, NodeHint } from '../layout/hints.ts';
import type { BranchLayout, Layout, Span } from '../layout/layout.ts';
import type { Visit } from '../syntax/parse.ts';
import type { Positions } from '../syntax/positions.ts';
import type { Rewrite } from './rewrite.ts';

/** What the fast engine's handlers share while they walk one file. */
export interface WalkState {
  source: string;
  positions: Positions;
  hints: Hints;
  rewrite: Rewrite;
  layout: Layout;
  isForBundler?: boolean;
  /** Where the program's statements begin. */
  start: number;
  /** Arms that an `if` or `else` hint leaves out. */
  ignored: Set<Node>;
  /** Nodes whose hint istanbul loses when it wraps them in a counter. */
  unhinted?: Set<Node>;
  /** For an `if` whose body always jumps away, the slot after it, which counts its missing `else`. */
  fallThrough: Map<Node, number>;
}

export type Handler<N> = (visit: Visit<N>, state: WalkState) => void;

/** The start that a hint must lie beyond to belong to a child, and not to the parent itself. */
export function startOf(parent: Node | undefined): number {
  return !parent || parent.type === 'Program' ? -1 : parent.start;
}

export function hintOf(node: Node, parent: Node | undefined, { hints }: WalkState): NodeHint | undefined {
  return hints.of(node, startOf(parent));
}

export function spanOf({ start, end }: Node, { positions }: WalkState): Span {
  return positions.span(start, end);
}

export function addBranch(kind: string, node: Node, state: WalkState): BranchLayout {
  const { branches } = state.layout;
  const branch = { kind, span: spanOf(node, state), block: branches.length, arms: [] };
  branches.push(branch);
  return branch;
}

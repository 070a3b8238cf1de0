/** The fast engine's handlers for the five kinds of branch. */

import type * as Oxc from 'oxc-parser';
import type { Node } from 'oxc-parser';
import type { BranchLayout } from '../layout/layout.ts';
import { takesName } from '../syntax/flow.ts';
import type { Visit } from '../syntax/parse.ts';
import { skipTrivia } from '../syntax/positions.ts';
import { countBody, countList, statement } from './statements.ts';
import { addBranch, type Handler, hintOf, spanOf, type WalkState } from './walk-state.ts';

export const ifStatement: Handler<Oxc.IfStatement> = (visit, state) => {
  statement(visit, state);
  const { node } = visit;
  const { consequent, alternate } = node;
  const hint = hintOf(node, visit.parent?.node, state);
  const { arms, span } = addBranch('if', node, state);
  // Asked for first, as it closes outside the braces that the consequent may get.
  const missing =
    alternate || hint === 'else' ? undefined : (state.fallThrough.get(node) ?? state.rewrite.missingElse(node));

  // An ignored consequent still gets braces, so that an added `else` cannot join an `if` inside it.
  const slot = countBody(consequent, state);
  if (hint === 'if') state.ignored.add(consequent);
  else arms.push({ span, slot });

  if (missing !== undefined) arms.push({ span: null, slot: missing });
  else if (alternate && hint === 'else') state.ignored.add(alternate);
  else if (alternate) arms.push({ span: spanOf(alternate, state), slot: countBody(alternate, state) });
};

export const switchStatement: Handler<Oxc.SwitchStatement> = (visit, state) => {
  statement(visit, state);
  const { arms } = addBranch('switch', visit.node, state);
  for (const clause of visit.node.cases) {
    if (hintOf(clause, visit.node, state) === 'next') continue;
    const slot = state.rewrite.share(clause, state.rewrite.between(afterColon(clause, state.source)));
    arms.push({ span: spanOf(clause, state), slot });
  }
};

export const switchCase: Handler<Oxc.SwitchCase> = ({ node }, state) =>
  countList(node, node.consequent, afterColon(node, state.source), state);

function afterColon({ test, start }: Oxc.SwitchCase, source: string): number {
  let at = skipTrivia(source, test ? test.end : start + 'default'.length);
  while (source[at] === ')') at = skipTrivia(source, at + 1);
  return at + 1;
}

function addArm({ arms }: BranchLayout, arm: Node, state: WalkState, name?: string): void {
  arms.push({ span: spanOf(arm, state), slot: state.rewrite.expression(arm, name) });
}

/** Whether a node is a part of what `require`, `import()` or `new URL` is given, which a bundler must be able to read. */
function namesModule({ parent }: Visit, source: string): boolean {
  if (!parent) return false;
  const { node } = parent;
  if (/^(?:(?:Conditional|Binary)Expression|TemplateLiteral)$/.test(node.type)) return namesModule(parent, source);
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return node.type === 'ImportExpression';
  return /^(?:require(?:\.\w+)?|URL)$/.test(source.slice(node.callee.start, node.callee.end));
}

export const conditional: Handler<Oxc.ConditionalExpression> = (visit, state) => {
  const { node } = visit;
  // In `f = t ? () => {} : b`, V8 calls the function `f` in stack traces and in its coverage, unless a call follows it.
  if (state.isForBundler ? namesModule(visit, state.source) : takesName(node.consequent)) state.rewrite.inTest(node);
  const branch = addBranch('cond-expr', node, state);
  for (const arm of [node.consequent, node.alternate]) {
    if (hintOf(arm, node, state) !== 'next') addArm(branch, arm, state);
  }
};

/** `a && (b || c)` is one branch with three arms. */
export const logical: Handler<Oxc.LogicalExpression> = ({ node, parent }, state) => {
  if (parent?.node.type === 'LogicalExpression') return;
  const branch = addBranch('binary-expr', node, state);
  const pending: [operand: Node, parent: Node][] = [
    [node.right, node],
    [node.left, node],
  ];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [operand, holder] = next;
    if (hintOf(operand, holder, state) === 'next') continue;
    if (operand.type === 'LogicalExpression') pending.push([operand.right, operand], [operand.left, operand]);
    else addArm(branch, operand, state);
  }
};

export const defaultValue: Handler<Oxc.AssignmentPattern> = ({ node }, state) => {
  state.unhinted?.add(node.right);
  if (state.isForBundler && !takesName(node.right)) state.rewrite.asChoice(node.right);
  addArm(
    addBranch('default-arg', node, state),
    node.right,
    state,
    // A target in parentheses, as in `[(f) = () => {}] = []`, gives no name.
    node.left.type === 'Identifier' && state.source[node.start] !== '(' ? node.left.name : undefined,
  );
};

/** Which nodes can stand for one another. */
import type * as Oxc from 'oxc-parser';
import type { Node } from 'oxc-parser';
import { withoutTypes } from '../instrument/syntax/flow.ts';
import { isFunction, type Step, typeTest } from './runs.ts';

export type AnyFunction = Oxc.Function | Oxc.ArrowFunctionExpression;

const isExpression = typeTest(
  /Expression$|^(?:Identifier|(?:Template)?Literal|JSXElement|JSXFragment|MetaProperty|Super)$/,
);
const isLoop = typeTest(/^(?:For|While)/);
const isStatement = typeTest(/^(?!Block|Expression|Empty).*Statement$/);

/** An expression may become any other, as an imported name becomes a member. So may one loop another. */
export function kindOf({ node, parent }: Step): string | undefined {
  const { type } = node;
  if (node.type === 'SequenceExpression' && node.expressions.length === 1) return undefined;
  const holder = parent?.node;
  if (holder?.type === 'ExpressionStatement' && holder.directive) return undefined;
  if (holder && (('key' in holder && holder.key === node) || ('id' in holder && holder.id === node))) return undefined;
  if (isExpression(type)) return 'expression';
  return isLoop(type) ? 'loop' : isStatement(type) ? type : undefined;
}

/** The function that a node is, names, or is the block or the method of. */
export function functionOf({ node, parent }: Step): AnyFunction | undefined {
  if (isFunction(node)) return node;
  const holder = parent?.node;
  if (holder && isFunction(holder))
    return holder.id === node || (holder.body === node && node.type === 'BlockStatement') ? holder : undefined;
  const member = holder && 'key' in holder && holder.key === node ? holder : node;
  const isMethod =
    member.type === 'MethodDefinition' || (member.type === 'Property' && (member.method || member.kind !== 'init'));
  return isMethod && isFunction(member.value) ? member.value : undefined;
}

/** Of the condition `a && b`, it is `b` alone that lets its consequent run. */
export function decidingPart(condition: Node, arm: Node, fork: Node): Node {
  const operator =
    fork.type === 'LogicalExpression' ? fork.operator : 'consequent' in fork && fork.consequent === arm ? '&&' : '||';
  let part = condition;
  for (;;) {
    if (part.type === 'LogicalExpression' && part.operator === operator) part = part.right;
    else if (part.type === 'SequenceExpression') part = part.expressions[part.expressions.length - 1];
    else return part;
  }
}

/** The call, of a function that is called where it stands. */
export function callOf(step: Step | undefined): Node | undefined {
  const holder = step?.parent?.node;
  return holder?.type === 'CallExpression' && holder.callee === step?.node ? holder : undefined;
}

/** `a` or `a.b`, for a call of that. Empty for anything else. */
export function calleeOf(expression: Node): string {
  const node = withoutTypes(expression);
  if (node.type !== 'CallExpression') return '';
  const { callee } = node;
  if (callee.type !== 'MemberExpression') return callee.type === 'Identifier' ? callee.name : '';
  const { object, property } = callee;
  return object.type === 'Identifier' && property.type === 'Identifier' ? `${object.name}.${property.name}` : '';
}

/** Svelte makes `$.prop($$props, 'list', 19, () => [])` of `{ list = [] }`. */
export function isLazyDefault(step: Step): boolean {
  const call = step.parent?.parent?.node;
  return !!call && isArrowBody(step) && /^\$\.(?:prop|fallback)$/.test(calleeOf(call));
}

export function isArrowBody({ node, parent }: Step): boolean {
  return parent?.node.type === 'ArrowFunctionExpression' && parent.node.body === node;
}

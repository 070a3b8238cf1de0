/** What Svelte's compiler does to the order in which a script runs. */
import type { Node } from 'oxc-parser';
import type { Evidence } from './evidence.ts';
import type { Tree } from './generated.ts';
import { calleeOf, isLazyDefault } from './kinds.ts';
import { isFunction, type Starts, type Step } from './runs.ts';

/** `$state(a)` may become `a`. The `a` of `$derived(a)` and of `export let b = a` runs when it is needed. */
export const startInSvelte: Starts = (node, { node: holder, parent }) => {
  if (holder.type === 'CallExpression' && node === holder.arguments[0]) {
    const rune = calleeOf(holder);
    if (/^\$(?:state(?:\.raw)?|bindable)$/.test(rune)) return 'with';
    return rune === '$derived' || rune === '$inspect' ? 'apart' : undefined;
  }
  const isProp =
    holder.type === 'VariableDeclarator' &&
    node === holder.init &&
    parent?.node.type === 'VariableDeclaration' &&
    parent.node.kind !== 'const' &&
    parent.parent?.node.type === 'ExportNamedDeclaration';
  if (isProp) return isFunction(node) || /^(?:Literal|Identifier)$/.test(node.type) ? undefined : 'apart';
  return holder.type === 'AssignmentPattern' && node === holder.right ? 'apart' : undefined;
};

export function isReactive(statement: Node): boolean {
  return statement.type === 'LabeledStatement' && statement.label.name === '$';
}

function isInDefault({ arm }: Step): boolean {
  for (let around = arm; around?.parent; around = around.parent.arm)
    if (around.parent.node.type === 'AssignmentPattern' || isLazyDefault(around)) return true;
  return false;
}

/** A prop's simple default becomes an argument, which is evaluated whether or not it is taken. */
export function isEagerDefault(written: Step, made: Step): boolean {
  return isInDefault(written) && !isInDefault(made);
}

function declaredValue({ node, parent }: Step): Node | null | undefined {
  const holder = parent?.node;
  const outer = parent?.parent?.node;
  // A field becomes `this.#a = VALUE`, whose `this` is mapped to its name.
  if (node.type === 'ThisExpression' && outer?.type === 'AssignmentExpression' && outer.left === holder) return outer;
  if (holder?.type === 'VariableDeclarator') return holder.id === node ? holder.init : undefined;
  return holder?.type === 'PropertyDefinition' && holder.key === node ? holder.value : undefined;
}

function fieldName(field: Step | undefined): unknown {
  return field?.node.type === 'PropertyDefinition' && 'name' in field.node.key ? field.node.key.name : field;
}

/** A rune's call is replaced with no mapping, so it is known by the name that it is declared with. */
export function carryRunes(original: Tree, generated: Tree, evidence: Evidence): void {
  for (const [made, origin] of evidence.mapped()) {
    const theirs = declaredValue(made);
    const ours = theirs && original.startingAt(origin).map(declaredValue).find(Boolean);
    const step = ours && /^\$(?:state|derived|props)\b/.test(calleeOf(ours)) && original.stepOf(ours);
    if (step && theirs) step.run.count ??= generated.stepOf(theirs)?.run.count;
  }
  // The field `a = $derived(b)` becomes `#a = $.derived(() => b)`, in which only `b` is mapped.
  for (const { node, parent, run } of original.steps) {
    if (parent?.node.type !== 'PropertyDefinition' || calleeOf(node) !== '$derived') continue;
    let made: Step | undefined = generated.startingAt(evidence.placeOf(node))[0];
    while (made && made.parent?.node.type !== 'PropertyDefinition') made = made.parent;
    if (made && fieldName(made.parent) === fieldName(parent)) run.count ??= made.run.count;
  }
}

/**
 * Vue moves the arguments of its macros into the component's options, with no mapping:
 * `withDefaults(defineProps<P>(), { list: () => [] })` becomes `props: { list: { default: () => [] } }`.
 * A value is known again by the names that lead to it, and by its shape.
 */
import type { Node } from 'oxc-parser';
import { withoutTypes } from '../instrument/syntax/flow.ts';
import { walk } from '../instrument/syntax/parse.ts';
import type { GeneratedCode, Tree } from './generated.ts';
import { calleeOf } from './kinds.ts';
import { isFunction, type Step } from './runs.ts';

const OPTIONS = new Map([
  ['defineProps', ['props']],
  ['withDefaults', ['props']],
  ['defineEmits', ['emits']],
  ['defineModel', ['props']],
  ['defineOptions', []],
]);

/** The option that a node is moved to, if it is a macro's argument or the pattern that takes the props apart. */
export function optionOf(node: Node, holder: Node): string[] | undefined {
  if (holder.type === 'VariableDeclarator')
    return node === holder.id && holder.init && calleeOf(holder.init) === 'defineProps' ? ['props'] : undefined;
  if (holder.type !== 'CallExpression' || node === holder.callee) return undefined;
  const [macro, [name]] = [calleeOf(holder), holder.arguments];
  if (macro !== 'defineModel') return OPTIONS.get(macro);
  return ['props', name?.type === 'Literal' ? String(name.value) : 'modelValue'];
}

/** The values in nested objects, by their names. Null stands for a name that several have. */
function valuesOf(steps: Step[], startOf: (step: Step) => string[] | undefined): Map<string, Node | null> {
  const [paths, values] = [new Map<Step | undefined, string[]>(), new Map<string, Node | null>()];
  for (const step of steps) {
    const { node } = step;
    const path = startOf(step) ?? paths.get(step.parent);
    if (!path || isFunction(node)) continue;
    if (node.type !== 'Property') paths.set(step, path);
    if (node.type !== 'Property' || node.computed) continue;
    const names = [
      ...path,
      node.key.type === 'Identifier' ? node.key.name : String('value' in node.key && node.key.value),
    ];
    const isDefault = node.value.type === 'AssignmentPattern';
    const value = withoutTypes(node.value.type === 'AssignmentPattern' ? node.value.right : node.value);
    const isNested = value.type === 'ObjectExpression' || /^_merge(?:Models|Defaults)/.test(calleeOf(value));
    if (isNested && !isDefault) paths.set(step, names);
    else if (isDefault || !/^(?:Identifier|Literal)$/.test(value.type)) {
      const key = JSON.stringify(names[0] === 'props' && names.length === 2 ? [...names, 'default'] : names);
      values.set(key, values.has(key) ? null : value);
    }
  }
  return values;
}

function stepsIn(tree: Tree, node: Node): Step[] {
  const steps: Step[] = [];
  walk(node, (visit) => {
    const step = tree.stepOf(visit.node);
    if (step && !step.node.type.startsWith('TS')) steps.push(step);
    return !!step;
  });
  return steps;
}

/** Gives counts to what the macros hold, and adds to `ways` how each `if` there went. */
export function carryMacros(original: Tree, generated: GeneratedCode, setup: Step, ways: Map<Node, number[]>): void {
  const options = setup.parent?.parent;
  if (!options) return;
  const moved = valuesOf(stepsIn(generated, options.node), (step) => (step === options ? [] : undefined));
  for (const [key, value] of valuesOf(original.steps, ({ node, parent }) => parent && optionOf(node, parent.node))) {
    const found = moved.get(key);
    if (!value || !found) continue;
    // The default in `const { list = [] } = defineProps()` becomes `() => []`.
    const made = !isFunction(value) && found.type === 'ArrowFunctionExpression' ? found.body : found;
    const [ours, theirs] = [stepsIn(original, value), stepsIn(generated, made)];
    if (ours.length !== theirs.length || ours.some(({ node }, i) => node.type !== theirs[i].node.type)) continue;
    // Any other default is evaluated whether or not it is taken.
    if (made === found && ours[0]?.arm) {
      if (!isFunction(value)) continue;
      for (const { run } of ours) if (run.after === ours[0].run) run.after = undefined;
      ours.shift();
      theirs.shift();
    }
    for (const [i, { node, run }] of ours.entries()) {
      run.count ??= theirs[i].run.count;
      const taken = generated.ways.get(theirs[i].node);
      if (taken) ways.set(node, taken);
    }
  }
}

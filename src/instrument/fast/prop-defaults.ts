/**
 * Vue and Svelte compile the default of a prop into a plain value, which is evaluated whether or not it is taken.
 * These counters tell when it is. Each is a branch whose kind holds the prop's name.
 */
import type * as Oxc from 'oxc-parser';
import type { Node } from 'oxc-parser';
import { walk } from '../syntax/parse.ts';
import { addBranch, type WalkState } from './walk-state.ts';

export const PROP_KIND = 'prop:';

/** Svelte's flag for a default that is a function to call. */
const LAZY = 16;

export function keyName(property: Node): string | undefined {
  if (property.type !== 'Property' || property.computed) return undefined;
  const { key } = property;
  return key.type === 'Identifier' ? key.name : 'value' in key ? String(key.value) : undefined;
}

function addProp(name: string, node: Node, slot: number, state: WalkState): void {
  addBranch(PROP_KIND + name, node, state).arms.push({ span: null, slot });
}

/** `$.prop($$props, 'size', 3, 2)` → `$.prop($$props, 'size', 16|3, ((v)=>()=>(c(0),v))(2))` */
function countInSvelte(call: Oxc.CallExpression, state: WalkState): void {
  const [, name, flags, value] = call.arguments;
  if (!value || name.type !== 'Literal' || flags.type !== 'Literal' || Number(flags.value) & LAZY) return;
  state.rewrite.around(flags, () => `${LAZY}|`, '');
  const slot = state.rewrite.around(value, (count) => `((v)=>()=>(${count()},v))(`, ')');
  addProp(String(name.value), value, slot, state);
}

function defaultedProps(props: Node): Node[] {
  const found: Node[] = [];
  walk(props, ({ node, parent }) => {
    if (node.type !== 'Property') return true;
    const call = parent?.parent?.node;
    const isMerged =
      call?.type === 'CallExpression' && call.callee.type === 'Identifier' && /mergeDefaults/.test(call.callee.name);
    const hasDefault = node.value.type === 'ObjectExpression' && node.value.properties.map(keyName).includes('default');
    if (hasDefault || (isMerged && call.arguments[1] === parent?.node)) found.push(node);
    return false;
  });
  return found;
}

/** At the start of `setup`, asks Vue which props the parent passed. */
function countInVue({ properties }: Oxc.ObjectExpression, program: Oxc.Program, state: WalkState): void {
  const [props, setup] = ['props', 'setup'].map((name) => properties.find((each) => keyName(each) === name));
  if (props?.type !== 'Property' || setup?.type !== 'Property' || setup.value.type !== 'FunctionExpression') return;
  const { body, params } = setup.value;
  const defaulted = defaultedProps(props.value);
  if (!body || params[0]?.type !== 'Identifier' || params[0].name !== '__props' || defaulted.length === 0) return;
  const isModule = program.body.some(({ type }) => /^(?:Import|Export)/.test(type));
  const instance = isModule ? '$dcinstance' : 'require("vue").getCurrentInstance';
  const end = { start: state.source.length, end: state.source.length };
  if (isModule) state.rewrite.around(end, () => `\n;import{getCurrentInstance as ${instance}}from"vue";`, '');
  for (const prop of defaulted) {
    const name = keyName(prop) ?? '';
    const spellings = [name, name.replace(/\B[A-Z]/g, '-$&').toLowerCase()];
    const isAbsent = `${JSON.stringify(spellings)}.every(k=>(${instance}().vnode.props||{})[k]===void 0)`;
    const start = { start: body.start + 1, end: body.start + 1 };
    addProp(
      name,
      prop,
      state.rewrite.around(start, (count) => `try{if(${isAbsent})${count()}}catch(e){}`, ''),
      state,
    );
  }
}

export function countPropDefaults(component: string, node: Node, program: Oxc.Program, state: WalkState): void {
  if (component.endsWith('.vue')) {
    if (node.type === 'ObjectExpression') countInVue(node, program, state);
  } else if (node.type === 'CallExpression' && state.source.startsWith('$.prop(', node.start))
    countInSvelte(node, state);
}

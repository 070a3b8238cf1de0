/**
 * A component's script is not one program. Its module block runs once, its instance block becomes the body of a
 * function that runs for each instance, and each of Svelte's `$:` statements runs on its own.
 */

import type { Node, Program } from 'oxc-parser';
import { keyName } from '../instrument/fast/prop-defaults.ts';
import { type Evidence, isWithin } from './evidence.ts';
import { type GeneratedCode, Tree } from './generated.ts';
import { calleeOf } from './kinds.ts';
import { carryMacros, optionOf } from './macros.ts';
import type { Mappings } from './mappings.ts';
import { Pairing } from './pairing.ts';
import { carryRunes, isEagerDefault, isReactive, startInSvelte } from './runes.ts';
import { isFunction, type Starts, type Step, stepsOf } from './runs.ts';
import type { Script, ScriptBlock } from './source-layout.ts';

const startInVue: Starts = (node, parent) => (optionOf(node, parent.node) ? 'apart' : undefined);

export function isSveltePath(path: string): boolean {
  return /\.svelte(?:\.[^/\\]+)?\.[jt]sx?$/.test(path);
}

export class Component extends Tree {
  private readonly isSvelte: boolean;
  private readonly blocks: ScriptBlock[] | undefined;
  /** The steps of the instance block, but for those in its functions. It ends with a step that marks its end. */
  private readonly instance: Set<Step>;

  /** A module of Svelte's runes is a component with no blocks. */
  constructor({ text, path, blocks }: Script, program: Program) {
    const isSvelte = isSveltePath(path);
    const block = blocks?.find(({ isInstance }) => isInstance);
    const stepsIn = (body: Program['body']): Step[] =>
      stepsOf({ ...program, body }, { starts: isSvelte ? startInSvelte : startInVue });
    const own = program.body.filter(({ start }) => isWithin(start, block));
    const reactive = new Set(isSvelte ? own.filter(isReactive) : []);
    const end = { type: 'EmptyStatement', start: text.length, end: text.length } as const;
    const instance = stepsIn([...own.filter((each) => !reactive.has(each)), end]);
    const shared = stepsIn(program.body.filter(({ start }) => !isWithin(start, block)));
    super(text, [...shared, ...instance, ...[...reactive].flatMap((each) => stepsIn([each]))]);
    this.isSvelte = isSvelte;
    this.blocks = blocks;
    this.instance = new Set([instance[0]]);
    for (const step of instance)
      if (step.parent && this.instance.has(step.parent) && !isFunction(step.parent.node)) this.instance.add(step);
  }

  /** Whether a mapping comes from a script. One of the template would be taken for the next script's first word. */
  holds(line: number, column: number): boolean {
    return this.blocks?.some((block) => isWithin(this.offset(line, column), block)) ?? true;
  }

  /** `isAlone` says that the generated code is this component's, and not a bundle. */
  pairWith(generated: GeneratedCode, evidence: Evidence, mappings: Mappings, isAlone: boolean): Pairing {
    const block = this.blocks?.find(({ isInstance }) => isInstance);
    const setup =
      block &&
      (this.isSvelte ? this.functionAt(block, mappings, generated) : setupOf(block, generated, evidence, isAlone));
    const body = setup && isFunction(setup.node) ? setup.node.body : undefined;
    if (body?.type === 'BlockStatement') this.countInstances(body, generated);
    if (this.isSvelte) carryRunes(this, generated, evidence);
    // Constants are moved out of the function, and then run with no instance.
    const isHoisted = (made: Step): boolean => (body ? !isWithin(made.node.start, body) : !isInFunction(made));
    const pairing = new Pairing(
      this,
      generated,
      evidence,
      (written, made) =>
        !(this.instance.has(written) && isHoisted(made)) && !(this.isSvelte && isEagerDefault(written, made)),
    );
    pairing.carryCounts();
    if (setup && !this.isSvelte) carryMacros(this, generated, setup, pairing.ways);
    this.countPropDefaults(generated);
    return pairing;
  }

  private countPropDefaults({ propDefaults }: GeneratedCode): void {
    for (const { node } of this.instance) {
      if (node.type !== 'VariableDeclarator' || node.id.type !== 'ObjectPattern' || !node.init) continue;
      for (const prop of /^(?:\$props|defineProps)$/.test(calleeOf(node.init)) ? node.id.properties : []) {
        const value =
          prop.type === 'Property' && prop.value.type === 'AssignmentPattern' && this.stepOf(prop.value.right);
        if (value) value.run.count = propDefaults.get(keyName(prop) ?? '') ?? value.run.count;
      }
    }
  }

  /** Svelte maps the brace of the component's function to the block's tag. */
  private functionAt({ tag }: ScriptBlock, mappings: Mappings, generated: Tree): Step | undefined {
    const steps: Step[] = [];
    mappings.each((line, column, generatedLine, generatedColumn) => {
      if (this.offset(line, column) === tag)
        steps.push(...generated.startingAt(generated.offset(generatedLine, generatedColumn)));
    });
    return steps.find(({ node, parent }) => node.type === 'BlockStatement' && parent && isFunction(parent.node))
      ?.parent;
  }

  /** The function's first and last statement vouch for what the compiler removed, as `defineProps()` or `$effect()`. */
  private countInstances(body: Extract<Node, { type: 'BlockStatement' }>, generated: Tree): void {
    const steps = [...this.instance];
    steps[0].run.count = generated.stepOf(body)?.run.count;
    // Svelte's function goes on while the script waits.
    if (this.isSvelte && steps.some(({ node }) => node.type === 'AwaitExpression')) return;
    const last = body.body.findLast(({ type }) => type === 'ReturnStatement' || type === 'ExpressionStatement');
    if (last) steps[steps.length - 1].run.atLeast = generated.stepOf(last)?.run.count ?? 0;
  }
}

function isInFunction(step: Step): boolean {
  for (let around = step.parent; around; around = around.parent) if (isFunction(around.node)) return true;
  return false;
}

function isSetup({ node, parent }: Step): boolean {
  const holder = parent?.node;
  return holder?.type === 'Property' && isFunction(node) && 'name' in holder.key && holder.key.name === 'setup';
}

/** The `setup` function that Vue writes. In a bundle, it is the one that holds the block's code. */
function setupOf(block: ScriptBlock, generated: Tree, evidence: Evidence, isAlone: boolean): Step | undefined {
  const takesProps = ({ node }: Step): boolean =>
    isFunction(node) && node.params[0]?.type === 'Identifier' && node.params[0].name === '__props';
  if (isAlone) return generated.steps.find((step) => isSetup(step) && takesProps(step));
  for (const [step, origin] of evidence.mapped()) {
    if (!isWithin(origin, block)) continue;
    let outermost: Step | undefined;
    for (let around = step.parent; around; around = around.parent) if (isSetup(around)) outermost = around;
    if (outermost) return outermost;
  }
  return undefined;
}

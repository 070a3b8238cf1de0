/** Sorts a tree's nodes into runs: sets of nodes that, by syntax alone, always start equally often. */
import type { Node, Program } from 'oxc-parser';
import { isTypeWrapper } from '../instrument/layout/function-names.ts';
import { isFunctionOrClass, isInert, leadingChild, withoutTypes } from '../instrument/syntax/flow.ts';
import { type Visit, walkAs } from '../instrument/syntax/parse.ts';

export interface Run {
  /** How often it started, where a counter says so. */
  count?: number;
  /** What its later parts prove, where no counter does. */
  atLeast: number;
  /** The run that always starts before it. */
  after?: Run;
  /** Whether it can start several times for one start of `after`. */
  repeats: boolean;
  /** What `nearestKnown` has found, or null. */
  known?: Run | null;
}

export interface Step extends Visit {
  parent: Step | undefined;
  run: Run;
  /** The nearest step at or above it, in its function, that runs only on a condition. */
  arm?: Step;
  /** The nearest `if` before it, or before a statement around it. */
  pastIf?: Node;
  /** The child that was visited last. */
  latest?: Step;
  /** The statement that follows it in its list. */
  next?: Step;
  /** The next step of its tree that starts where it does. */
  alike?: Step;
}

/** Whether `child` starts whenever its parent does. `previous` is the child before it. */
export type Leads = (child: Node, parent: Step, previous: Step | undefined) => boolean;

/** Where a framework overrules the syntax: a child starts `with` its parent, or `apart` from it, and proves nothing. */
export type Starts = (child: Node, parent: Step) => 'with' | 'apart' | undefined;

interface Rules {
  /** For compiled code, whose arms all have counters. */
  leads?: Leads;
  starts?: Starts;
  /** Whether a function's body stands for an arm. */
  isArm?(step: Step): boolean;
}

/** A test of a node's type that matches each type once, as trees have millions of nodes. */
export function typeTest(pattern: RegExp): (type: string) => boolean {
  const known = new Map<string, boolean>();
  return (type) => known.get(type) ?? !!known.set(type, pattern.test(type)).get(type);
}

const isList = typeTest(/^(?:Program|BlockStatement|StaticBlock|TSModuleBlock|SwitchCase)$/);
const repeats = typeTest(/^(?:For|While|DoWhile|ClassBody|Function|Arrow)/);
const isType = typeTest(/^TS(?:Type(?!Assertion)|Interface)/);

/** Each object has all its fields from the start, which keeps it small and quick. */
function newRun(after: Run | undefined, isRepeated: boolean): Run {
  return { count: undefined, atLeast: 0, after, repeats: isRepeated, known: undefined };
}

const NO_RUN = newRun(undefined, false);

function newStep(node: Node, parent: Step | undefined): Step {
  const none = undefined;
  return { node, parent, run: NO_RUN, arm: none, pastIf: none, latest: none, next: none, alike: none };
}

export function isFunction(node: Node): node is Extract<Node, { generator: boolean }> {
  const { type } = node;
  return type === 'FunctionDeclaration' || type === 'FunctionExpression' || type === 'ArrowFunctionExpression';
}

/** What decides whether a child of a node runs, if anything does. */
export function conditionOf(child: Node, parent: Node): Node | undefined {
  if (parent.type === 'IfStatement' || parent.type === 'ConditionalExpression')
    return child === parent.test ? undefined : parent.test;
  if (parent.type === 'LogicalExpression' || parent.type === 'AssignmentPattern')
    return child === parent.right ? parent.left : undefined;
  return parent.type === 'SwitchStatement' && child.type === 'SwitchCase' ? parent.discriminant : undefined;
}

/** The value of what compilers fold even when they do not minify. */
function constantOf(expression: Node, depth = 0): { value: unknown } | undefined {
  const node = withoutTypes(expression);
  if (node.type === 'Literal') return { value: 'regex' in node || node.value };
  if (node.type === 'Identifier') return node.name === 'undefined' ? { value: undefined } : undefined;
  if (isFunction(node)) return { value: true };
  if (node.type !== 'LogicalExpression' || depth > 8) return undefined;
  const left = constantOf(node.left, depth + 1);
  return left && goesOn(node.operator, left.value) ? constantOf(node.right, depth + 1) : left;
}

function goesOn(operator: string, left: unknown): boolean {
  return operator === '??' ? left === null || left === undefined : (operator === '&&') === !!left;
}

/** Whether a constant condition always takes this arm. */
function isCertain(arm: Node, fork: Node, condition: Node): boolean {
  const constant = constantOf(condition);
  if (!constant) return false;
  if (fork.type === 'LogicalExpression') return goesOn(fork.operator, constant.value);
  return 'alternate' in fork && (arm === fork.consequent) === !!constant.value;
}

/** istanbul counts such a value when its declaration starts. */
export function isCountedEarly({ node, parent }: Step): boolean {
  if (parent?.node.type !== 'VariableDeclarator' || !isFunctionOrClass(node)) return false;
  const holder = parent.parent?.parent?.node;
  if (holder?.type.startsWith('For')) return 'body' in holder && holder.body === parent.parent?.node;
  return !!holder && (holder.type === 'Program' || !/Case|Static|Module|Labeled/.test(holder.type));
}

function runOf(node: Node, parent: Step, leads?: Leads): Run | undefined {
  const { node: holder, latest, run } = parent;
  if (isList(holder.type) && !(holder.type === 'SwitchCase' && holder.test === node)) {
    if (!latest || (holder.type === 'SwitchCase' && holder.test === latest.node)) return run;
    return isInert(latest.node) || ('directive' in latest.node && latest.node.directive) ? latest.run : undefined;
  }
  if (holder.type === 'VariableDeclaration') {
    const before = latest?.node;
    return !latest ? run : before?.type === 'VariableDeclarator' && !before.init ? latest.run : undefined;
  }
  const isFirst =
    node === leadingChild(holder) ||
    (holder.type === 'VariableDeclarator' && node === holder.init) ||
    (isTypeWrapper(holder.type) && node === withoutTypes(holder));
  return isFirst || leads?.(node, parent, latest) ? run : undefined;
}

/** Every node that can run, in source order. */
export function stepsOf(program: Program, { leads, starts, isArm }: Rules = {}): Step[] {
  const steps: Step[] = [];
  const enter = (step: Step): boolean => {
    const { node, parent } = step;
    if (isType(node.type) && !isList(parent?.node.type ?? '')) return false;
    steps.push(step);
    if (!parent) {
      step.run = newRun(undefined, false);
      return true;
    }
    const { node: holder, latest } = parent;
    const condition = conditionOf(node, holder);
    const certain = !leads && !!condition && isCertain(node, holder, condition);
    const isListed = isList(holder.type) || holder.type === 'VariableDeclaration';
    const previous = isListed && !(holder.type === 'SwitchCase' && latest?.node === holder.test) ? latest : undefined;
    const start = starts?.(node, parent);
    // A declared function can be called before its place is reached.
    const after = start || holder.type === 'FunctionDeclaration' ? undefined : (previous ?? parent).run;
    step.run =
      (certain || start === 'with' ? parent.run : start ? undefined : runOf(node, parent, leads)) ??
      newRun(after, repeats(holder.type));
    if (!isFunction(holder) && holder.type !== 'ClassBody') {
      step.arm = condition && !certain ? step : parent.arm;
      step.pastIf = previous?.node.type === 'IfStatement' ? previous.node : (previous ?? parent).pastIf;
    } else if (isArm?.(step)) step.arm = step;
    if (previous) previous.next = step;
    parent.latest = step;
    return true;
  };
  walkAs(program, enter, newStep);
  return steps;
}

export function countOf({ count, atLeast }: Run): number {
  return count ?? atLeast;
}

/** What ran proves that all which leads to it started. */
export function inferCounts(steps: Step[]): void {
  // A run is met last at its first step, when all that follows it has had its say.
  for (let i = steps.length - 1; i >= 0; i--) {
    const { run } = steps[i];
    const proven = run.repeats ? Math.min(countOf(run), 1) : countOf(run);
    if (run.after) run.after.atLeast = Math.max(run.after.atLeast, proven);
  }
}

/** The run itself, or the nearest before it, of which something is known. Ask once all counts are in. */
export function nearestKnown(run: Run | undefined): Run | undefined {
  let found = run;
  while (found && found.known === undefined && found.count === undefined && found.atLeast === 0) found = found.after;
  const known = found?.known === undefined ? (found ?? null) : found.known;
  for (let passed = run; passed && passed !== found; passed = passed.after) passed.known = known;
  return known ?? undefined;
}

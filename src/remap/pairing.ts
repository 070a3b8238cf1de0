/**
 * Pairs the nodes of an original with nodes of the same kind in its compiled code. The map proposes a pair, and
 * the two trees must bear it out: `if (a) return; if (b) return;` can become `if (a || b) return`, whose `return`
 * is mapped to one of the two and stands for neither.
 */
import type * as Oxc from 'oxc-parser';
import type { Node } from 'oxc-parser';
import { alwaysJumps } from '../instrument/syntax/flow.ts';
import { type Evidence, firstToken, isWithin } from './evidence.ts';
import type { GeneratedCode, Tree } from './generated.ts';
import { type AnyFunction, callOf, decidingPart, functionOf, isArrowBody, kindOf } from './kinds.ts';
import { conditionOf, nearestKnown, type Step } from './runs.ts';

/** Whether a framework's rules allow a pair. */
type Admits = (written: Step, made: Step) => boolean;

function mayThrow(parameter: Node): boolean {
  if (parameter.type !== 'AssignmentPattern') return parameter.type.endsWith('Pattern');
  return parameter.left.type !== 'Identifier' || parameter.right.type !== 'Literal';
}

/** The default value, of a name that has one. */
function defaultOf(step: Step | undefined): Node | null {
  const holder = step?.parent?.node;
  return step && holder?.type === 'AssignmentPattern' && holder.left === step.node && kindOf(step)
    ? holder.right
    : null;
}

export class Pairing {
  /** How often each original `if` went either way, where it is still an `if`. */
  readonly ways = new Map<Node, number[]>();
  /** Generated `if`s and cases, with their originals. */
  private readonly forks = new Map<Node, Node>();
  private readonly original: Tree;
  private readonly generated: GeneratedCode;
  readonly evidence: Evidence;
  private readonly admits: Admits;

  constructor(original: Tree, generated: GeneratedCode, evidence: Evidence, admits: Admits = () => true) {
    this.original = original;
    this.generated = generated;
    this.evidence = evidence;
    this.admits = admits;
  }

  /** Gives each run of the original the count of its first node that has a pair. */
  carryCounts(): void {
    const { text, steps } = this.original;
    // Lists by first token, as numbers of steps from 1. Only a parenthesis sets that apart from a node's start.
    const [first, following] = [new Int32Array(text.length + 1), new Int32Array(steps.length + 1)];
    for (let number = steps.length; number > 0; number--) {
      const token = firstToken(text, steps[number - 1].node.start);
      following[number] = first[token];
      first[token] = number;
    }
    const find = (token: number, test: (step: Step) => boolean): Step | undefined => {
      let number = first[token];
      while (number && !test(steps[number - 1])) number = following[number];
      return number ? steps[number - 1] : undefined;
    };
    const functions: [Step, AnyFunction][] = [];
    for (const [made, origin] of this.evidence.mapped()) {
      const fn = functionOf(made);
      for (let number = fn ? first[origin] : 0; fn && number; number = following[number])
        if (functionOf(steps[number - 1])) functions.push([steps[number - 1], fn]);
      const kind = made.run.count !== undefined && kindOf(made);
      const written = kind && find(origin, (step) => kindOf(step) === kind);
      // An expression has nothing to add to a run that has its count.
      const isNews = written && (kind !== 'expression' || written.run.count === undefined);
      if (isNews && this.fits(written, made)) this.pair(written, made);
      const lowered = this.loweredDefault(made);
      if (lowered) this.setCount(defaultOf(find(origin, (step) => !!defaultOf(step))), lowered.run.count);
      if (isArrowBody(made))
        this.pairArrows(
          find(origin, (step) => isArrowBody(step) && !!(kindOf(step) ?? functionOf(step))),
          made,
          functions,
        );
    }
    // Last, as a function's first statement is the surer sign: a compiler wraps functions in others.
    for (const [written, made] of functions) this.pairFunctions(functionOf(written), made);
  }

  /** Whether a step is in the compiled code and may have been reached, though nothing gives its count. */
  isInDoubt(step: Step): boolean {
    if (step.run.count !== undefined || step.run.atLeast > 0) return false;
    const place = this.evidence.placeOf(step.node);
    if (place === undefined || this.generated.neverReached(place)) return false;
    return nearestKnown(step.run.after)?.count !== 0;
  }

  /** `{ a = 1 }` becomes `const a = t === undefined ? 1 : t`, in which the name may be all that is mapped. */
  private loweredDefault({ node, parent }: Step): Step | undefined {
    const init = parent?.node.type === 'VariableDeclarator' && parent.node.id === node ? parent.node.init : undefined;
    if (init?.type !== 'ConditionalExpression') return undefined;
    const test = this.generated.text.slice(init.test.start, init.test.end);
    return /^[\w$]+\s*===\s*(?:undefined|void 0)$/.test(test) ? this.generated.stepOf(init.consequent) : undefined;
  }

  /** oxc maps no arrow function, so one is known by its body. */
  private pairArrows(body: Step | undefined, madeBody: Step, functions: [Step, AnyFunction][]): void {
    const [written, made] = [body?.parent, madeBody.parent];
    if (!written || made?.node.type !== 'ArrowFunctionExpression') return;
    if (this.evidence.hasOrigin(made.node.start)) return;
    functions.push([written, made.node]);
    if (this.fits(written, made)) this.pair(written, made);
    if (isArrowBody(written) && isArrowBody(made)) this.pairArrows(written, made, functions);
  }

  private pair(written: Step, made: Step): void {
    written.run.count ??= made.run.count;
    const [ours, theirs] = [written.node, made.node];
    if (ours.type === 'IfStatement' && theirs.type === 'IfStatement') this.pairIfs(ours, theirs);
    if (ours.type === 'SwitchStatement' && theirs.type === 'SwitchStatement') this.pairCases(ours.cases, theirs.cases);
  }

  private setCount(node: Node | null, count: number | undefined): void {
    const step = node && this.original.stepOf(node);
    if (step) step.run.count ??= count;
  }

  /** Whether the generated node is reached on the conditions that the original is. */
  private fits(written: Step, made: Step): boolean {
    const test = written.pastIf?.type === 'IfStatement' ? this.evidence.placeOf(written.pastIf.test) : undefined;
    if (test !== undefined && test > made.node.start) return false;
    // `f(); if (a) …` can become `if (f(), a) …`, which starts before the original does.
    const [first] = this.evidence.ends({ start: made.node.start + 1, end: made.node.end });
    if (kindOf(made) !== 'expression' && (first < written.node.start || first >= written.node.end)) return false;
    return this.admits(written, made) && this.isInArm(written.arm, made);
  }

  /** Whether a compiler knew a condition, as of an enum or a defined name, and kept this arm alone. */
  private isFolded(arm: Node, fork: Node): boolean {
    const condition = conditionOf(arm, fork);
    if (!condition || arm.type === 'SwitchCase' || this.evidence.placeOf(condition) !== undefined) return false;
    const textOf = ({ start, end }: Node): string => this.original.text.slice(start, end);
    // `a != null ? a.b : undefined` also loses its condition, to become `a?.b`. So does one with equal arms.
    const name = /([\w$]+)\./.exec(textOf(condition))?.[1];
    if (
      !name ||
      textOf(arm)
        .split(/[^\w$]+/)
        .includes(name)
    )
      return false;
    const other = 'alternate' in fork && (arm === fork.alternate ? fork.consequent : fork.alternate);
    return !other || (this.evidence.placeOf(other) === undefined && textOf(other) !== textOf(arm));
  }

  private isInArm(written: Step | undefined, made: Step): boolean {
    if (!written?.parent) return true;
    const [arm, fork] = [written.node, written.parent.node];
    for (let around = made.arm; around?.parent; around = around.parent.arm) {
      const [madeArm, madeFork] = [around.node, around.parent.node];
      if (fork.type === 'AssignmentPattern' || this.forks.get(madeArm) === arm) return true;
      const condition = conditionOf(madeArm, madeFork);
      if (!condition || arm.type === 'SwitchCase') continue;
      const ends = this.evidence.ends(decidingPart(condition, madeArm, madeFork));
      const isOwn = ends.every((origin) => origin >= fork.start && origin < arm.start);
      if (isOwn && (ends.length > 0 || this.evidence.holdsPartOf(madeFork, { start: fork.start, end: arm.start })))
        return true;
    }
    return this.isFolded(arm, fork) && this.isInArm(written.parent.arm, made);
  }

  private pairIfs(ours: Oxc.IfStatement, theirs: Oxc.IfStatement): void {
    const ways = this.generated.ways.get(theirs);
    const head = { start: ours.start, end: ours.consequent.start };
    if (!ways || this.ways.has(ours) || !this.evidence.ends(theirs.test).every((at) => isWithin(at, head))) return;
    const isTurned = this.isTurned(ours, theirs);
    if (isTurned === undefined) return;
    const [taken, passed] = isTurned ? ways.toReversed() : ways;
    this.ways.set(ours, [taken, passed]);
    this.setCount(ours.consequent, taken);
    this.setCount(ours.alternate, passed);
    if (isTurned) return;
    this.forks.set(theirs.consequent, ours.consequent);
    if (theirs.alternate && ours.alternate) this.forks.set(theirs.alternate, ours.alternate);
    // oxc does not map an `if` that it puts in braces, nor esbuild that of an `else if`.
    const [inner] = theirs.consequent.type === 'BlockStatement' ? theirs.consequent.body : [];
    if (ours.consequent.type === 'IfStatement' && inner?.type === 'IfStatement') this.pairIfs(ours.consequent, inner);
    if (ours.alternate?.type === 'IfStatement' && theirs.alternate?.type === 'IfStatement')
      this.pairIfs(ours.alternate, theirs.alternate);
  }

  /** Whether a minifier has swapped the arms of an `if`. Nothing, where that cannot be told. */
  private isTurned(ours: Oxc.IfStatement, theirs: Oxc.IfStatement): boolean | undefined {
    const [first] = this.evidence.ends(theirs.consequent);
    if (isWithin(first, ours.consequent)) return false;
    if (isWithin(first, ours.alternate)) return true;
    if (first >= ours.end && !ours.alternate && alwaysJumps(ours.consequent)) return true;
    const [second] = theirs.alternate ? this.evidence.ends(theirs.alternate) : [];
    if (isWithin(second, ours.alternate)) return false;
    if (isWithin(second, ours.consequent)) return true;
    const isAlike = ours.consequent.type === theirs.consequent.type && !ours.alternate === !theirs.alternate;
    return isAlike && first === undefined ? false : undefined;
  }

  private pairCases(ours: Oxc.SwitchCase[], theirs: Oxc.SwitchCase[]): void {
    const isEmpty = ({ consequent }: Oxc.SwitchCase): boolean =>
      consequent.every(({ type }) => /^(?:Empty|TS)/.test(type));
    const isAlike = (clause: Oxc.SwitchCase, i: number): boolean =>
      !clause.test === !theirs[i].test && isEmpty(clause) === isEmpty(theirs[i]);
    if (ours.length !== theirs.length || !ours.every(isAlike)) return;
    ours.forEach((clause, i) => {
      this.forks.set(theirs[i], clause);
      this.setCount(clause, this.generated.stepOf(theirs[i])?.run.count);
    });
  }

  private pairFunctions(ours: AnyFunction | undefined, theirs: AnyFunction): void {
    // A lowered generator is called before its body starts, and a lowered parameter can throw inside the body.
    if (!ours?.body || !theirs.body || (ours.generator && !theirs.generator)) return;
    const patterns = ({ params }: AnyFunction): number =>
      params.filter((param) => mayThrow('parameter' in param ? param.parameter : param)).length;
    const isEmpty = (body: Node): boolean => body.type === 'BlockStatement' && body.body.length === 0;
    // `constructor(private a) {}` gains `this.a = a`, after all that its parameters do.
    const storesParameters = isEmpty(ours.body) && ours.params.some(({ type }) => type === 'TSParameterProperty');
    const last = storesParameters && theirs.body.type === 'BlockStatement' ? theirs.body.body.at(-1) : undefined;
    if (last && this.generated.text.startsWith('this.', last.start))
      this.setCount(ours.body, this.generated.stepOf(last)?.run.count);
    if (patterns(ours) > patterns(theirs)) return;
    const step = this.generated.stepOf(theirs);
    const holder = step?.parent?.node;
    const call = callOf(this.original.stepOf(ours));
    // A minifier makes `(() => f())()` of `((p) => p)(f())`, which starts even if `f` throws.
    if (callOf(step) && (!call || this.evidence.holdsPartOf(theirs.body, { start: ours.end + 1, end: call.end })))
      return;
    // An empty constructor gains the fields of its class.
    const hasLoweredDefault = ours.params.some(
      (param) => param.type === 'AssignmentPattern' && this.evidence.holdsPartOf(theirs.body ?? theirs, param),
    );
    const isFilled = isEmpty(ours.body) && (holder?.type === 'MethodDefinition' || hasLoweredDefault);
    // Babel's own functions take the mapping before them, which can be that of a brace.
    const brace = ours.body.type === 'BlockStatement' ? 1 : 0;
    const inside = { start: ours.body.start + brace, end: ours.body.end - brace };
    const isEmptied =
      isEmpty(theirs.body) &&
      (!this.evidence.hasOrigin(theirs.body.start) || this.evidence.holdsPartOf(theirs.body, ours));
    if (isFilled || isEmptied || this.evidence.holdsPartOf(theirs.body, inside))
      this.setCount(ours.body, this.generated.stepOf(theirs.body)?.run.count);
  }
}

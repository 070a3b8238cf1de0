/** The tree of compiled code, with the counts that its counters give to its nodes. */

import type { Node } from 'oxc-parser';
import type { DecisionDetail, Detail, Span } from '../coverage/model.ts';
import { PROP_KIND } from '../instrument/fast/prop-defaults.ts';
import { parse } from '../instrument/syntax/parse.ts';
import { Positions } from '../instrument/syntax/positions.ts';
import { dropCounters } from './istanbul.ts';
import { isLazyDefault } from './kinds.ts';
import { isCountedEarly, type Leads, nearestKnown, type Step, stepsOf, typeTest } from './runs.ts';

/** Helpers that compilers call between the author's expressions, and that only name or store a value. */
const STORING_HELPER = /^_+(?:name|setFunctionName|runInitializers|publicField|define_?[pP]roperty)\d*$/;

/** Whether an expression is of the kind that a compiler puts before the author's: `exports.a`, `this`, `"name"`. */
function isScaffolding(node: Node, depth = 0): boolean {
  const all = (...parts: Node[]): boolean => depth < 4 && parts.every((part) => isScaffolding(part, depth + 1));
  switch (node.type) {
    case 'MemberExpression':
      return !node.computed && /^(?:Identifier|ThisExpression)$/.test(node.object.type);
    case 'SequenceExpression':
      return all(...node.expressions);
    case 'AssignmentExpression':
      return node.operator === '=' && node.left.type === 'Identifier' && all(node.right);
    case 'UnaryExpression':
      return node.operator === 'void' && all(node.argument);
    case 'CallExpression':
      return node.callee.type === 'Identifier' && STORING_HELPER.test(node.callee.name) && all(...node.arguments);
    default:
      return /^(?:Identifier|Literal|TemplateElement|ThisExpression|(?:Arrow)?FunctionExpression)$/.test(node.type);
  }
}

const holdsInOrder = typeTest(/^(?:Call|New|Sequence|Object|Array)Expression$|^(?:Property|TemplateLiteral)$/);

/** Sees through `exports.a = VALUE`, `__publicField(this, "a", VALUE)` and `{ writable: true, value: VALUE }`. */
const leads: Leads = (_, { node, run }, previous) => {
  if (node.type === 'AssignmentExpression' ? node.operator !== '=' : !holdsInOrder(node.type)) return false;
  if (!previous) return true;
  if ('optional' in node && node.optional) return false;
  const before = previous.node.type === 'Property' ? previous.node.value : previous.node;
  // In a sequence, a member is the author's own statement, and may throw.
  if (node.type === 'SequenceExpression' && before.type === 'MemberExpression') return false;
  return previous.run === run && isScaffolding(before);
};

/** Finds the nodes that a layout's spans stand for. */
export class Tree {
  readonly text: string;
  readonly steps: Step[];
  private readonly positions: Positions;
  /** For each offset, the number from 1 of the first step that starts there. */
  private readonly starting: Int32Array;

  constructor(text: string, steps: Step[]) {
    this.text = text;
    this.steps = steps;
    this.positions = new Positions(text);
    this.starting = new Int32Array(text.length + 1);
    for (let i = steps.length - 1; i >= 0; i--) {
      const step = steps[i];
      if (!step.parent) continue;
      step.alike = this.firstAt(step.node.start);
      this.starting[step.node.start] = i + 1;
    }
  }

  /** Lines count from 1. Nothing, for a place that the text does not have. */
  offset(line: number, column: number): number | undefined {
    const { lineStarts } = this.positions;
    const offset = lineStarts[line - 1] + column;
    return offset < (lineStarts[line] ?? this.text.length + 1) ? offset : undefined;
  }

  /** Its `alike` leads to the others that start there. */
  firstAt(offset: number | undefined): Step | undefined {
    const number = offset === undefined ? 0 : this.starting[offset];
    return number ? this.steps[number - 1] : undefined;
  }

  startingAt(offset: number | undefined): Step[] {
    const steps: Step[] = [];
    for (let step = this.firstAt(offset); step; step = step.alike) steps.push(step);
    return steps;
  }

  stepOf(node: Node): Step | undefined {
    let step = this.firstAt(node.start);
    while (step && step.node !== node) step = step.alike;
    return step;
  }

  /** The outermost node with that span. */
  at(span: Span): Step | undefined {
    const end = this.offset(span[2], span[3]);
    let step = this.firstAt(this.offset(span[0], span[1]));
    while (step && step.node.end !== end) step = step.alike;
    return step;
  }

  /** The step whose run a statement's counter counts. */
  statementAt(span: Span): Step | undefined {
    const step = this.at(span);
    return step && isCountedEarly(step) ? step.parent?.parent : step;
  }
}

export class GeneratedCode extends Tree {
  /** How often each `if` went either way. */
  readonly ways = new Map<Node, number[]>();

  /** Of a component, how often each prop took its default. */
  readonly propDefaults = new Map<string, number>();

  readonly decisions: DecisionDetail[];

  /** Throws a ParseError for code that only Babel can read. */
  constructor(text: string, path: string, { statements, functions, branches, decisions = [] }: Detail) {
    const { program } = parse(text, path);
    if (/\bcov_[a-z\d]+\(\)/.test(text)) dropCounters(program);
    super(text, stepsOf(program, { leads, isArm: isLazyDefault }));
    this.decisions = decisions;
    const set = (step: Step | undefined, count: number): void => {
      if (step) step.run.count = count;
    };
    for (const { span, count } of statements) set(this.statementAt(span), count);
    for (const { body, count } of functions) set(this.at(body), count);
    for (const { kind, span, arms } of branches) {
      if (kind.startsWith(PROP_KIND)) this.propDefaults.set(kind.slice(PROP_KIND.length), arms[0].count);
      const node = kind === 'if' ? this.at(span)?.node : undefined;
      if (node?.type === 'IfStatement') {
        this.ways.set(node, [arms[0].count, arms[1].count]);
        set(this.stepOf(node.consequent), arms[0].count);
        if (node.alternate) set(this.stepOf(node.alternate), arms[1].count);
      } else if (kind !== 'if') for (const arm of arms) set(arm.span ? this.at(arm.span) : undefined, arm.count);
    }
  }

  /** Whether the nearest counter before a place shows that it never ran. */
  neverReached(place: number): boolean {
    return nearestKnown(this.startingAt(place).at(-1)?.run)?.count === 0;
  }
}

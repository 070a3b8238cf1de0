/**
 * The fast engine's handlers for conditions: masking MC/DC of `&&`, `||` and `!`, and both ways of each `?.`.
 *
 * Two variables of the file carry a value (V) and a set of outcomes (T). No code of the program runs between a
 * write and its read: what has to outlast an operand waits on the engine's own stack, so recursion, `await` and
 * `yield` cannot disturb it.
 */
import type * as Oxc from 'oxc-parser';
import type { Node } from 'oxc-parser';
import type { DecisionLayout } from '../layout/layout.ts';
import { withoutTypes } from '../syntax/flow.ts';
import type { Visit } from '../syntax/parse.ts';
import { skipTrivia } from '../syntax/positions.ts';
import { spanOf, type WalkState } from './walk-state.ts';

/** T has two bits for each condition, and a number holds 53. A row of one operator needs no T, and has no limit. */
const MOST_MIXED = 26;
const MOST_CHARACTERS = 80;
const LITERAL = /^(?:Literal|(?:Object|Array|Class|Function|ArrowFunction)Expression)$/;
/** In T: the last operand of a value was reached, which masks nothing. */
const REACHED_LAST = 1;
/** In T: the optional chain has stopped at an earlier link. */
const STOPPED = -1;

type Junction = Oxc.LogicalExpression;

function isJunction(node: Node): node is Junction {
  return node.type === 'LogicalExpression' && node.operator !== '??';
}

/** The junction that a node is, or negates. */
function junctionIn(node: Node): Junction | undefined {
  if (node.type === 'UnaryExpression' && node.operator === '!') return junctionIn(node.argument);
  return isJunction(node) ? node : undefined;
}

function isLiteral(node: Node): boolean {
  return LITERAL.test(node.type) || (node.type === 'TemplateLiteral' && node.expressions.length === 0);
}

/** Such a value need not be kept while it is counted. */
function isBoolean(node: Node): boolean {
  if (node.type === 'UnaryExpression') return node.operator === '!';
  return node.type === 'BinaryExpression' && /^(?:[=!]==?|[<>]=?|in|instanceof)$/.test(node.operator);
}

function textOf(start: number, end: number, { source }: WalkState): string {
  const text = source.slice(Math.max(start, end - 4 * MOST_CHARACTERS), end).replace(/\s+/g, ' ');
  return text.length > MOST_CHARACTERS ? `…${text.slice(-MOST_CHARACTERS)}` : text;
}

/** The operands in their order, and a shape that is equal only for decisions whose outcomes mean the same. */
function operandsOf(root: Junction): { operands: Node[]; shape: string } {
  const operands: Node[] = [];
  let shape = '';
  for (const pending: Node[] = [root]; pending.length > 0; ) {
    const node = pending.pop() as Node;
    if (!junctionIn(node)) operands.push(node);
    else if (isJunction(node)) pending.push(node.right, node.left);
    else if (node.type === 'UnaryExpression') pending.push(node.argument);
    shape += !junctionIn(node) ? (isLiteral(node) ? '0' : '_') : isJunction(node) ? node.operator[0] : '!';
  }
  return { operands, shape };
}

type Slots = [whenTrue: number, whenFalse: number];

/** `a || b || c`: an operand that ends the row masks all before it, and the end of the row masks none. */
function countRow(root: Junction, operands: Node[], isTest: boolean, { rewrite }: WalkState): Slots[] {
  const [V] = rewrite.variables();
  const endsOnTrue = root.operator === '||';
  const whole = rewrite.newSlot();
  return operands.map((operand, at) => {
    const isLast = at === operands.length - 1;
    const own = isLast && !isTest ? whole : rewrite.newSlot();
    const [ends, goesOn] = [rewrite.count(own), rewrite.count(whole)];
    if (isTest || (!isLast && isBoolean(operand))) {
      const ways = [`(${ends},${endsOnTrue})`, isLast ? `(${goesOn},${!endsOnTrue})` : `${!endsOnTrue}`];
      rewrite.wrap(operand, '((', `)?${(endsOnTrue ? ways : ways.reverse()).join(':')})`);
    } else if (isLast) {
      rewrite.wrap(operand, `(${goesOn},`, ')');
      // Its branch needs no counter of its own.
      rewrite.share(operand, whole);
    } else rewrite.wrap(operand, `(${V}=(0,`, `),${V}${endsOnTrue ? '&&' : '||'}${ends},[${V},${V}=0][0])`);
    return endsOnTrue ? [own, whole] : [whole, own];
  });
}

/** After each part, T holds its outcomes that are not masked. A right side keeps those of its left by agreeing with it. */
function countMixed(
  root: Junction,
  operands: Node[],
  isTest: boolean,
  free: Node | undefined,
  { rewrite }: WalkState,
): Slots[] {
  const [V, T] = rewrite.variables();
  const bitsOf = (at: number): Slots => [2 ** (2 * at + 1), 2 ** (2 * at + 2)];
  const slots = operands.map((): Slots => [rewrite.newSlot(), rewrite.newSlot()]);
  const hasBit = (bit: number): string => (bit < 2 ** 31 ? `${T}&${bit}` : `${T}/${bit}&1`);
  const counts = slots.flatMap((pair, at) =>
    operands[at] === free ? [] : pair.map((slot, way) => `${hasBit(bitsOf(at)[way])}&&${rewrite.count(slot)}`),
  );
  rewrite.wrap(root, `(${V}=(`, `),${counts.join()},${isTest || operands.every(isBoolean) ? V : `[${V},${V}=0][0]`})`);
  const visit = (node: Node): void => {
    const junction = junctionIn(node);
    if (!junction) {
      const [whenTrue, whenFalse] = bitsOf(operands.indexOf(node));
      if (node === free) rewrite.wrap(node, `(${V}=(0,`, `),${T}=${REACHED_LAST},${V})`);
      else if (isTest || isBoolean(node))
        rewrite.wrap(node, '((', `)?(${T}=${whenTrue},true):(${T}=${whenFalse},false))`);
      else rewrite.wrap(node, `(${V}=(0,`, `),${T}=${V}?${whenTrue}:${whenFalse},${V})`);
      return;
    }
    visit(junction.left);
    const agrees = `${junction.operator === '&&' ? '' : '!'}${V}${free ? `||${T}&1` : ''}`;
    rewrite.wrap(junction.right, `(${T}=${T}*(${V}=(`, `),${agrees}?1:0)+${T},${V})`);
    visit(junction.right);
  };
  visit(root);
  return slots;
}

function countDecision(root: Junction, isTest: boolean, state: WalkState): Node[] {
  const { operands, shape } = operandsOf(root);
  let last: Node = root;
  while (isJunction(last)) last = last.right;
  const free = isTest || junctionIn(last) ? undefined : last;
  const isRow = /^(?:[&_0]+|[|_0]+)$/.test(shape);
  if (!isRow && operands.length > MOST_MIXED) {
    const problem = `a decision that mixes operators has more than ${MOST_MIXED} conditions, which are not measured`;
    state.hints.warnings.push(`${state.positions.line(root.start)}: ${problem}`);
    return operands;
  }
  const slots = isRow ? countRow(root, operands, isTest, state) : countMixed(root, operands, isTest, free, state);
  const conditions = operands.flatMap((operand, at) =>
    operand === free || isLiteral(operand)
      ? []
      : { span: spanOf(operand, state), text: textOf(operand.start, operand.end, state), slots: slots[at] },
  );
  addDecision({ line: state.positions.line(root.start), shape: shape + (free ? '=' : '?'), conditions }, state);
  return operands;
}

function addDecision(decision: DecisionLayout, { layout }: WalkState): void {
  if (decision.conditions.length > 0) layout.decisions?.push(decision);
}

/** Call it before the counters of the branches go in, as those stand inside. */
function logical({ node, parent }: Visit<Junction>, state: WalkState): void {
  let holder = parent;
  while (holder?.node.type === 'UnaryExpression' && holder.node.operator === '!') holder = holder.parent;
  const isNegated = holder !== parent;
  const isPart =
    holder?.node.type === 'LogicalExpression' && (!isNegated || (isJunction(holder.node) && isJunction(node)));
  if (isPart) return;
  const isTest =
    isNegated || (!!parent && 'test' in parent.node && parent.node.type !== 'SwitchCase' && parent.node.test === node);
  // `??` is a part of the same branch, and of no decision.
  for (const pending: Node[] = [node]; pending.length > 0; ) {
    const part = pending.pop() as Node;
    if (part.type !== 'LogicalExpression') continue;
    if (part.operator === '??') pending.push(part.right, part.left);
    else pending.push(...countDecision(part, isTest && part === node, state).reverse());
  }
}

function headOf(node: Node): Node | undefined {
  if (node.type === 'TSNonNullExpression') return node.expression;
  return node.type === 'MemberExpression' ? node.object : node.type === 'CallExpression' ? node.callee : undefined;
}

/** The offset of the token after a node and its parentheses. */
function after({ end }: Node, source: string): number {
  let at = skipTrivia(source, end);
  while (source[at] === ')') at = skipTrivia(source, at + 1);
  return at;
}

/** `a?.b` → `(V=a,count,V)?.b`. A method keeps its `this`: `a.f?.(x)` → `(V=[V=a,V.f],count,V[1])?.call(V[0],x)`. */
function chain({ node }: Visit<Oxc.ChainExpression>, state: WalkState): void {
  const { rewrite, source } = state;
  const links: (Oxc.MemberExpression | Oxc.CallExpression)[] = [];
  for (let part: Node | undefined = node.expression; part; part = headOf(part)) {
    const head = headOf(part);
    // A bundler has to see `import.meta.hot?.accept()` as it is, and `(a?.b)?.()` has a `this` that cannot be had.
    const isOpaque =
      head &&
      (/^import\.meta(?:\.\w+)?$/.test(source.slice(head.start, Math.min(head.end, head.start + 40))) ||
        (part.type === 'CallExpression' && withoutTypes(head).type === 'ChainExpression'));
    if ((part.type !== 'MemberExpression' && part.type !== 'CallExpression') || !part.optional) continue;
    if (isOpaque) return;
    links.push(part);
  }
  const [V, T] = rewrite.variables();
  const decisions = links.map((link, at): DecisionLayout => {
    const head = headOf(link) as Node;
    const [mark, hasEarlier] = [after(head, source), at < links.length - 1];
    const slots: Slots = [rewrite.newSlot(), rewrite.newSlot()];
    const counting = (value: string): string => {
      const count = `${value}==null?${rewrite.count(slots[1])}:${rewrite.count(slots[0])}`;
      const stop = at > 0 ? `${value}==null?${STOPPED}:0` : 0;
      return `,${hasEarlier ? `${T}===${STOPPED}?0:` : ''}${count},${T}=${stop}`;
    };
    const method = link.type === 'CallExpression' && withoutTypes(head);
    if (link.type === 'CallExpression' && method && method.type === 'MemberExpression') {
      rewrite.wrap(method, `(${V}=[`, `]${counting(`${V}[1]`)},${V}[1])`);
      // Where an earlier link has stopped the chain, there is no object.
      const guard = hasEarlier && !method.optional ? `${T}===${STOPPED}?void 0:` : '';
      if (method.object.type === 'Super') rewrite.wrap(method, 'this,', '');
      else rewrite.wrap({ start: method.start, end: after(method.object, source) }, `${V}=(0,`, `),${guard}${V}`);
      const parenthesis = skipTrivia(source, link.typeArguments?.end ?? mark + 2);
      rewrite.wrap({ start: mark + 2, end: mark + 2 }, 'call', '');
      rewrite.wrap({ start: parenthesis + 1, end: parenthesis + 1 }, `${V}[0],`, '');
    } else rewrite.wrap(head, `(${V}=(0,`, `)${counting(V)},[${V},${V}=0][0])`);
    const condition = { span: spanOf(head, state), text: `${textOf(link.start, mark, state).trim()}?.`, slots };
    return { line: state.positions.line(mark), shape: `?.${links.length - at}`, conditions: [condition] };
  });
  for (const decision of decisions.reverse()) addDecision(decision, state);
}

export function countConditions(visit: Visit, state: WalkState): void {
  if (visit.node.type === 'LogicalExpression') logical(visit as Visit<Junction>, state);
  else if (visit.node.type === 'ChainExpression') chain(visit as Visit<Oxc.ChainExpression>, state);
}

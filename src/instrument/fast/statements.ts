/** The fast engine's handlers for statements, and for the initial values that istanbul counts as such. */
import type * as Oxc from 'oxc-parser';
import type { Node } from 'oxc-parser';
import { ParseError } from '../layout/layout.ts';
import { alwaysJumps, isFunctionOrClass, isInert, isInertDeclarator, takesName } from '../syntax/flow.ts';
import type { Visit } from '../syntax/parse.ts';
import { skipTrivia } from '../syntax/positions.ts';
import { type Handler, hintOf, spanOf, type WalkState } from './walk-state.ts';

const COUNTED = new Set(
  'Expression Break Continue Debugger Return Throw Try If For ForIn ForOf While DoWhile Switch With Labeled'
    .split(' ')
    .map((kind) => `${kind}Statement`),
);

function isDirective(node: Node): boolean {
  return node.type === 'ExpressionStatement' && typeof node.directive === 'string';
}

/** Where a counter may go in a list of statements: after its directives, else at `start`. */
export function afterDirectives(statements: readonly Node[], start: number): number {
  let at = start;
  for (let i = 0; i < statements.length && isDirective(statements[i]); i++) at = statements[i].end;
  return at;
}

function needsSlot(node: Node): boolean {
  if (node.type === 'ExportNamedDeclaration') return !!node.declaration && needsSlot(node.declaration);
  if (node.type === 'VariableDeclaration') return !node.declare && node.declarations.some(({ init }) => init);
  return COUNTED.has(node.type);
}

/** Gives each statement a slot, sharing one wherever nothing runs between two of them. */
export function countList(owner: Node, statements: readonly Node[], start: number, state: WalkState): void {
  const { rewrite, source } = state;
  let slot = rewrite.slotOf(owner);
  let at = start;
  const lastCounted = statements.findLast(needsSlot);
  for (const statement of statements) {
    const hint = hintOf(statement, owner, state);
    if (slot === undefined && hint !== 'next' && needsSlot(statement) && !isDirective(statement))
      slot = rewrite.between(at);
    // The counters of conditions can put a parenthesis before any statement.
    else if (at !== start && (state.layout.decisions || '([`+-/<'.includes(source[statement.start])))
      rewrite.terminate(at);
    at = statement.end;
    if (isDirective(statement)) continue;
    if (slot !== undefined) rewrite.share(statement, slot);
    if (isInert(statement)) continue;
    slot = undefined;
    // A counter after the last statement would make V8's own coverage see one more block.
    if (statement === lastCounted) continue;
    if (statement.type === 'IfStatement' && !hint && !statement.alternate && alwaysJumps(statement.consequent)) {
      slot = rewrite.between(at);
      state.fallThrough.set(statement, slot);
    }
  }
}

/** Counts the body of an `if` or a loop, with braces if it has none. */
export function countBody(body: Node, state: WalkState): number {
  const lexical = body.type === 'ClassDeclaration' || (body.type === 'VariableDeclaration' && body.kind !== 'var');
  // Braces would make this legal.
  if (lexical) throw new ParseError('A declaration cannot be the whole body', state.positions.line(body.start));
  return state.rewrite.body(body);
}

function addStatement(node: Node, slot: number | undefined, state: WalkState): void {
  if (slot === undefined)
    throw new Error(`the ${node.type} on line ${state.positions.line(node.start)} has no counter`);
  state.layout.statements.push({ span: spanOf(node, state), slot });
}

export const statement: Handler<Node> = ({ node }, state) => {
  if (!isDirective(node)) addStatement(node, state.rewrite.slotOf(node), state);
};

export const loop: Handler<Node & { body: Node }> = (visit, state) => {
  statement(visit, state);
  if (needsSlot(visit.node.body) || visit.node.body.type === 'VariableDeclaration') countBody(visit.node.body, state);
};

export const program: Handler<Oxc.Program> = ({ node }, state) => countList(node, node.body, state.start, state);

export const block: Handler<Oxc.BlockStatement | Oxc.TSModuleBlock> = ({ node }, state) =>
  countList(node, node.body, node.start + 1, state);

export const staticBlock: Handler<Oxc.StaticBlock> = ({ node }, state) =>
  countList(node, node.body, skipTrivia(state.source, node.start + 'static'.length) + 1, state);

/** istanbul counts a function-valued declarator when its declaration starts, wherever a statement can go before it. */
function hoistsFunctions({ node, parent }: Visit): boolean {
  const holder = parent?.node;
  if (!holder || /^(?:SwitchCase|StaticBlock|TSModuleBlock|LabeledStatement)$/.test(holder.type)) return false;
  return !holder.type.startsWith('For') || ('body' in holder && holder.body === node);
}

export const declaration: Handler<Oxc.VariableDeclaration> = (visit, state) => {
  const { node } = visit;
  const { rewrite } = state;
  const first = rewrite.slotOf(node);
  let slot = first;
  for (const declarator of node.declarations) {
    const { id, init } = declarator;
    if (init && hintOf(declarator, node, state) !== 'next') {
      const hoisted = isFunctionOrClass(init) && hoistsFunctions(visit);
      if (!hoisted) {
        state.unhinted?.add(init);
        if (slot !== undefined) rewrite.share(init, slot);
        else if (id.type === 'Identifier') slot = rewrite.expression(init, id.name);
        else slot = rewrite.beforeDeclarator(declarator, init);
      }
      addStatement(init, hoisted ? first : slot, state);
    }
    if (!isInertDeclarator(declarator) || node.kind.endsWith('using')) slot = undefined;
  }
};

export const field: Handler<Oxc.PropertyDefinition> = ({ node }, state) => {
  const { key, value } = node;
  if (!value) return;
  const { rewrite } = state;
  state.unhinted?.add(value);
  let name: string | undefined;
  if (key.type === 'PrivateIdentifier') name = `#${key.name}`;
  else if (key.type === 'Identifier' && !node.computed) name = key.name;
  else if (key.type === 'Literal' && typeof key.value === 'string') name = key.value;
  rewrite.terminate(node.end);
  const namedAtRunTime = name === undefined && takesName(value);
  const slot = namedAtRunTime ? rewrite.beforeField(node.start, node.static) : rewrite.expression(value, name);
  addStatement(value, slot, state);
};

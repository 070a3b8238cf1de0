/** The default engine: istanbul's layout, with counters inserted as text into the original source. */

import type * as Oxc from 'oxc-parser';
import type { Node } from 'oxc-parser';
import { functionName } from '../layout/function-names.ts';
import { Hints } from '../layout/hints.ts';
import type { Engine } from '../layout/layout.ts';
import { languageOf, parse, type Visit, walkAs } from '../syntax/parse.ts';
import { compareStarts, Positions, skipTrivia } from '../syntax/positions.ts';
import { conditional, defaultValue, ifStatement, logical, switchCase, switchStatement } from './branches.ts';
import { countConditions } from './conditions.ts';
import { countPropDefaults } from './prop-defaults.ts';
import { Rewrite } from './rewrite.ts';
import { afterDirectives, block, declaration, field, loop, program, statement, staticBlock } from './statements.ts';
import { type Handler, hintOf, spanOf, startOf, type WalkState } from './walk-state.ts';

function isMethod(node: Node | undefined): boolean {
  return node?.type === 'MethodDefinition' || (node?.type === 'Property' && (node.method || node.kind !== 'init'));
}

const anyFunction: Handler<Oxc.Function | Oxc.ArrowFunctionExpression> = (visit, state) => {
  const { node, parent } = visit;
  const { body } = node;
  if (!body) return;
  const { rewrite, layout, positions } = state;
  const holder = parent?.node;
  const { start } = holder && isMethod(holder) && 'value' in holder && holder.value === node ? holder : node;
  const declaration = node.id ? spanOf(node.id, state) : positions.span(start, start + 1);
  const span = spanOf(body, state);
  const isBlock = body.type === 'BlockStatement';
  const slot = isBlock
    ? rewrite.share(body, rewrite.between(afterDirectives(body.body, body.start + 1)))
    : rewrite.expression(body);
  layout.functions.push({ name: functionName(visit, declaration), declaration, body: span, slot });
  if (!isBlock) layout.statements.push({ span, slot });
};

const ASSERTS = /^(?:ok|strict)$|assert/i;

function spareAssertion({ callee, end }: Oxc.CallExpression, { positions, rewrite }: WalkState): void {
  const called = callee.type === 'MemberExpression' ? callee.property : callee;
  if (called.type !== 'Identifier' || !ASSERTS.test(called.name)) return;
  rewrite.avoidSemicolons(callee.end, Math.min(end, positions.lineStarts[positions.line(callee.end)] ?? end));
}

/** For nodes that count nothing themselves, but can carry a hint. */
const nothing: Handler<Node> = () => {};

/** One handler for each kind of node that istanbul visits. */
const HANDLERS = new Map(
  Object.entries({
    Program: program,
    BlockStatement: block,
    TSModuleBlock: block,
    StaticBlock: staticBlock,
    VariableDeclaration: declaration,
    PropertyDefinition: field,
    ExpressionStatement: statement,
    BreakStatement: statement,
    ContinueStatement: statement,
    DebuggerStatement: statement,
    ReturnStatement: statement,
    ThrowStatement: statement,
    TryStatement: statement,
    LabeledStatement: statement,
    ForStatement: loop,
    ForInStatement: loop,
    ForOfStatement: loop,
    WhileStatement: loop,
    DoWhileStatement: loop,
    WithStatement: loop,
    IfStatement: ifStatement,
    SwitchStatement: switchStatement,
    SwitchCase: switchCase,
    ConditionalExpression: conditional,
    LogicalExpression: logical,
    AssignmentPattern: defaultValue,
    FunctionDeclaration: anyFunction,
    FunctionExpression: anyFunction,
    ArrowFunctionExpression: anyFunction,
    VariableDeclarator: nothing,
    ClassDeclaration: nothing,
    ExportNamedDeclaration: nothing,
    ExportDefaultDeclaration: nothing,
  }) as [string, Handler<Node>][],
);

function isIgnored({ node, parent }: Visit, handled: boolean, state: WalkState): boolean {
  if (!state.hints.steers) return false;
  if (state.ignored.has(node)) return true;
  return hintOf(node, parent?.node, state) === 'next' && (handled || isMethod(node)) && !state.unhinted?.has(node);
}

/** A named function expression counts too, as that is what a method is once compiled for ES5. */
function methodName(node: Node): string | undefined {
  if (node.type === 'FunctionExpression') return node.id?.name;
  return node.type === 'MethodDefinition' && node.key.type === 'Identifier' ? node.key.name : undefined;
}

/** Ambient declarations leave no code, and an enum's members must stay constant. */
function isOnlyTypes(node: Node): boolean {
  return node.type === 'TSEnumDeclaration' || ('declare' in node && node.declare === true);
}

/** Whether a top-level statement declares a function, which exists before its module starts to run. */
function isHoisted(node: Node): boolean {
  const declared = 'declaration' in node ? node.declaration : node;
  return declared?.type === 'FunctionDeclaration';
}

export const fastEngine: Engine = (input) => {
  const { source, path, kind, counters, ignoredMethods, component, isForBundler } = input;
  const { program, comments } = parse(source, path, kind);
  const positions = new Positions(source);
  const hints = new Hints(source, input.hints ? comments : [], positions, input.ignoresTests);
  const exports = program.body.some(({ type }) => type.startsWith('Export'));
  if (hints.ignoresFile) return { code: source, exports, warnings: [] };

  const start = afterDirectives(program.body, skipTrivia(source, program.hashbang?.end ?? 0));
  const rewrite = new Rewrite(source, counters, start);
  const state: WalkState = {
    source,
    positions,
    hints,
    rewrite,
    start,
    isForBundler,
    layout: { slots: 0, statements: [], functions: [], branches: [], decisions: input.conditions ? [] : undefined },
    ignored: new Set(),
    unhinted: hints.steers ? new Set() : undefined,
    fallThrough: new Map(),
  };
  const hasTypes = languageOf(path).startsWith('ts');
  const imports = program.body.some((node) => 'source' in node && node.source);

  // Half of all nodes are names and literals, which matter only to a hint.
  const visitOf = (node: Node, parent: Visit | undefined): Visit | undefined =>
    !hints.cutsNodes && (node.type === 'Literal' || (node.type === 'Identifier' && !node.decorators?.length))
      ? undefined
      : { node, parent };
  const enter = (visit: Visit): boolean => {
    const { node, parent } = visit;
    if (parent) {
      if (hints.cutsNodes) hints.see(node, startOf(parent.node));
      if (parent.node === program) rewrite.early = imports && isHoisted(node);
    }
    const { type } = node;

    const handler = HANDLERS.get(type);
    if ((hasTypes && isOnlyTypes(node)) || (parent && isIgnored(visit, handler !== undefined, state))) return false;
    if (ignoredMethods.length > 0 && ignoredMethods.includes(methodName(node) ?? '')) return false;
    if (input.conditions) countConditions(visit, state);
    handler?.(visit, state);
    if (component) countPropDefaults(component, node, program, state);
    if (type === 'CallExpression') spareAssertion(node, state);
    return true;
  };
  walkAs(program, enter, visitOf);

  const layout = hints.cut({ ...state.layout, slots: rewrite.slots });
  layout.statements.sort((a, b) => compareStarts(a.span, b.span));
  return {
    ...(input.isForLayout ? { code: source } : rewrite.finish()),
    program,
    layout,
    exports,
    warnings: hints.warnings,
  };
};

/** What can be known, from syntax alone, about which code always runs together. */
import type { Node, VariableDeclarator } from 'oxc-parser';
import { isTypeWrapper } from '../layout/function-names.ts';

/** The child that starts to run exactly when the node does, with nothing between that could throw. */
export function leadingChild(node: Node): Node | null | undefined {
  switch (node.type) {
    case 'ExpressionStatement':
    case 'ChainExpression':
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
      return node.expression;
    case 'ReturnStatement':
    case 'ThrowStatement':
    case 'UnaryExpression':
    case 'AwaitExpression':
      return node.argument;
    case 'IfStatement':
    case 'ConditionalExpression':
      return node.test;
    case 'LogicalExpression':
    case 'BinaryExpression':
      return node.left;
    case 'AssignmentExpression':
      return node.operator === '=' && node.left.type === 'Identifier' ? node.right : undefined;
    case 'SequenceExpression':
      return node.expressions[0];
    case 'MemberExpression':
      return node.object;
    case 'CallExpression':
      return node.callee;
    case 'SwitchStatement':
      return node.discriminant;
    case 'ForStatement':
      return node.init;
    case 'ForInStatement':
    case 'ForOfStatement':
      return node.left.type === 'VariableDeclaration' && node.left.declarations[0].init ? undefined : node.right;
    case 'LabeledStatement':
      return node.body;
    case 'TryStatement':
      return node.block;
    case 'ExportNamedDeclaration':
      return node.declaration;
    default:
      return undefined;
  }
}

/** Whether a statement always runs to its end: what follows it then runs as often as it does. */
export function isInert(node: Node): boolean {
  switch (node.type) {
    case 'FunctionDeclaration':
    case 'EmptyStatement':
    case 'TSTypeAliasDeclaration':
    case 'TSInterfaceDeclaration':
    case 'TSDeclareFunction':
      return true;
    case 'ExportNamedDeclaration':
      return !!node.declaration && isInert(node.declaration);
    case 'VariableDeclaration':
      return !node.kind.endsWith('using') && node.declarations.every(isInertDeclarator);
    default:
      return false;
  }
}

export function isInertDeclarator({ id, init }: VariableDeclarator): boolean {
  if (id.type !== 'Identifier') return false;
  return (
    !init || init.type === 'FunctionExpression' || init.type === 'ArrowFunctionExpression' || init.type === 'Literal'
  );
}

/** Whether a statement never runs on into what follows it. */
export function alwaysJumps(node: Node): boolean {
  const last = node.type === 'BlockStatement' ? node.body.at(-1) : node;
  return !!last && /^(?:Return|Throw|Break|Continue)Statement$/.test(last.type);
}

export function isFunctionOrClass({ type }: Node): boolean {
  return type === 'FunctionExpression' || type === 'ArrowFunctionExpression' || type === 'ClassExpression';
}

export function withoutTypes(expression: Node): Node {
  let node = expression;
  while (isTypeWrapper(node.type) && 'expression' in node && typeof node.expression === 'object')
    node = node.expression;
  return node;
}

/** Whether an expression takes its `.name` from what it is assigned to. */
export function takesName(expression: Node): boolean {
  const node = withoutTypes(expression);
  return isFunctionOrClass(node) && !('id' in node && node.id);
}

/** Whether an expression is a class that defines its own `.name`. */
export function hasStaticName(expression: Node): boolean {
  const node = withoutTypes(expression);
  if (node.type !== 'ClassExpression') return false;
  return node.body.body.some((member) => {
    if (!('key' in member) || !member.static) return false;
    const { key } = member;
    return key.type === 'Literal'
      ? key.value === 'name'
      : key.type === 'Identifier' && !member.computed && key.name === 'name';
  });
}

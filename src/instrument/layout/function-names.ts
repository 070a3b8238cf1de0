/** Names a function as a reader would say it. Works on oxc's trees and on Babel's. */
import type { Span } from './layout.ts';

/** The fields that naming looks at. */
interface Shape {
  type: string;
  name?: string;
  kind?: string;
  computed?: boolean;
  value?: unknown;
  id?: Shape | null;
  key?: Shape;
  left?: Shape;
  object?: Shape;
  property?: Shape;
}

export interface Ancestry {
  node: { type: string };
  parent: Ancestry | undefined;
}

const SEE_THROUGH = /^(?:TS(?:As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion|TypeCastExpression)$/;
const MEMBER =
  /^(?:MethodDefinition|(?:Accessor|Object|Class(?:Private|Accessor)?)?Property(?:Definition)?|(?:Class|Object)Method)$/;

export function isTypeWrapper(type: string): boolean {
  return type[0] === 'T' && SEE_THROUGH.test(type);
}

export function functionName(fn: Ancestry, [line, column]: Span): string {
  // A comma would end the name for lcov 1.x.
  const name = nameOf(fn)
    ?.replace(/[,\s\p{Cc}]+/gu, ' ')
    .trim();
  return name || `(anonymous ${line}:${column + 1})`;
}

function nameOf(at: Ancestry): string | undefined {
  const node: Shape = at.node;
  if (node.id) return node.id.name;
  if (MEMBER.test(node.type)) return memberName(at);
  let holder = at.parent;
  while (holder && isTypeWrapper(holder.node.type)) holder = holder.parent;
  if (!holder) return undefined;
  const parent: Shape = holder.node;
  switch (parent.type) {
    case 'VariableDeclarator':
      return parent.id?.name;
    case 'AssignmentPattern':
    case 'AssignmentExpression':
      return dotted(parent.left)?.replace(/^(?:(?:module\.)?exports|this)\.|\.prototype(?=\.)/g, '');
    case 'ExportDefaultDeclaration':
      return 'default';
    default:
      return MEMBER.test(parent.type) && parent.key !== node ? memberName(holder) : undefined;
  }
}

/** `Cache.get` in a class, and the bare key in an object. */
function memberName(at: Ancestry): string | undefined {
  const member: Shape = at.node;
  const key = keyName(member.key, member.computed);
  if (key === undefined) return undefined;
  const owner = at.parent?.node.type === 'ClassBody' && at.parent.parent ? nameOf(at.parent.parent) : undefined;
  return `${owner ? join(owner, key) : key}${member.kind === 'set' ? ' (setter)' : ''}`;
}

function keyName(key: Shape | undefined, computed = false): string | undefined {
  if (!key) return undefined;
  if (key.type.startsWith('Private')) return `#${key.id?.name ?? key.name}`;
  if (typeof key.value === 'string' || typeof key.value === 'number') return String(key.value);
  const name = dotted(key);
  return computed && name ? `[${name}]` : name;
}

function dotted(node: Shape | undefined, depth = 0): string | undefined {
  if (node?.type === 'Identifier') return node.name;
  if (node?.type === 'ThisExpression') return 'this';
  if (node?.type !== 'MemberExpression' || depth > 8) return undefined;
  const [object, key] = [dotted(node.object, depth + 1), keyName(node.property, node.computed)];
  return object && key ? join(object, key) : key;
}

function join(owner: string, key: string): string {
  return key[0] === '[' ? owner + key : `${owner}.${key}`;
}

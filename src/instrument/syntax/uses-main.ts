import type { Node } from 'oxc-parser';
import { parse, type Visit, walk } from './parse.ts';

function isMainKey(key: Node): boolean {
  return (key.type === 'Identifier' && key.name === 'main') || (key.type === 'Literal' && key.value === 'main');
}

/** `main` on anything but `require` and `import.meta`, whose `main` is another thing. */
function isMainMember(node: Node): boolean {
  if (node.type !== 'MemberExpression' || !isMainKey(node.property)) return false;
  const { object } = node;
  return object.type !== 'MetaProperty' && !(object.type === 'Identifier' && object.name === 'require');
}

/** Whether the identifier is what gets exported as `main`: `export { run as main }`, `exports.main = run`. */
function isExportedAsMain({ node, parent }: Visit): boolean {
  const holder = parent?.node;
  if (holder?.type === 'ExportSpecifier') return isMainKey(holder.exported);
  if (holder?.type === 'Property') return holder.value === node && isMainKey(holder.key);
  if (holder?.type === 'AssignmentExpression') return holder.right === node && isMainMember(holder.left);
  // Compilers export through a getter: `main: () => main`.
  return holder?.type === 'ArrowFunctionExpression' && holder.body === node && !!parent && isExportedAsMain(parent);
}

/** Whether the place only declares a name, or spells a key or an import with it. */
function isOnlyAName({ node, parent }: Visit): boolean {
  const holder = parent?.node;
  if (!holder || /Specifier$|^ExportDefault|^TSTypeQuery$/.test(holder.type)) return true;
  if (holder.type === 'AssignmentExpression') return holder.left === node;
  if (holder.type === 'MemberExpression') return holder.property === node && !holder.computed;
  return ('id' in holder && holder.id === node) || ('key' in holder && holder.key === node);
}

/** Whether a script does anything with its `main` but define and export it, and so may start it itself. */
export function usesMain(source: string, path: string): boolean {
  const names = new Set(['main']);
  const mentions: Visit[] = [];
  walk(parse(source, path).program, (visit) => {
    const { node } = visit;
    if (node.type !== 'Identifier' && !isMainMember(node)) return true;
    if (!isExportedAsMain(visit)) {
      if (!isOnlyAName(visit)) mentions.push(visit);
    } else if (node.type === 'Identifier') names.add(node.name);
    return true;
  });
  const defines = ({ node }: Visit): boolean =>
    ('id' in node && node.id?.type === 'Identifier' && names.has(node.id.name) && isFunction(node)) ||
    (node.type === 'AssignmentExpression' && isMainMember(node.left) && isFunction(node.right));
  return mentions.some((mention) => {
    if (mention.node.type === 'Identifier' && !names.has(mention.node.name)) return false;
    // A mention inside `main` itself cannot be the first call.
    for (let around = mention.parent; around; around = around.parent) if (defines(around)) return false;
    return true;
  });
}

function isFunction(node: Node): boolean {
  return (node.type === 'VariableDeclarator' ? node.init?.type : node.type)?.includes('Function') ?? false;
}

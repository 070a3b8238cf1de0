/** What a TypeScript file asks of other modules and of its compiler, as far as its own text tells. */
import type { Node } from 'oxc-parser';
import { parse, walk } from '../syntax/parse.ts';
import { moduleShape } from './module-shape.ts';

export interface LinkedName {
  /** As the other module exports it; `*` for all of them. */
  name: string;
  /** The name under which this file exports it again. */
  exportedAs?: string;
  /** Whether any code reads it. */
  used: boolean;
  /** Where it stands in the statement. */
  start: number;
  end: number;
}

export interface Link {
  specifier: string;
  /** `type` is an `import type`, which never runs. */
  how: 'static' | 'dynamic' | 'require' | 'type';
  hasAttributes?: boolean;
  statement?: string;
  names: LinkedName[];
}

export interface ModuleLinks {
  links: Link[];
  /** The exported names that are types and nothing else, and the rest of those that it declares. */
  types: string[];
  values: string[];
  /** The least that a Node.js must do to run its syntax. */
  syntax: 'strip' | 'transform' | 'compile';
  hasUsing: boolean;
  /** Whether an `import` or `export` is left once the types are gone. */
  isModule: boolean;
  usesCommonJs: boolean;
}

const TYPE_SYNTAX =
  /^TS(?:TypeAnnotation|TypeParameter\w+|Interface\w+|TypeAlias\w+|ClassImplements|TypeReference|TypeQuery)$/;
const NOT_ERASABLE = /^TS(?:EnumDeclaration|ParameterProperty|ImportEqualsDeclaration|ExportAssignment|TypeAssertion)$/;

const nameOf = (node: Node): string => ('name' in node ? String(node.name) : 'value' in node ? String(node.value) : '');

function isTypeOnly(node: Node): boolean {
  if (node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration') {
    if (node.declaration) return isTypeOnly(node.declaration);
  }
  if ('importKind' in node && node.importKind === 'type') return true;
  if ('exportKind' in node && node.exportKind === 'type') return true;
  if (('declare' in node && node.declare) || TYPE_SYNTAX.test(node.type)) return true;
  return node.type === 'TSModuleDeclaration' && (node.body?.body.every(isTypeOnly) ?? true);
}

function declaredNames(node: Node): string[] {
  if (node.type === 'VariableDeclaration') return node.declarations.map(({ id }) => nameOf(id));
  return 'id' in node && node.id ? [nameOf(node.id)] : [];
}

/** Throws a ParseError for what is not a program. */
export function moduleLinks(source: string, path: string): ModuleLinks {
  const { program } = parse(source, path);
  const found: ModuleLinks = {
    links: [],
    types: [],
    values: [],
    syntax: 'strip',
    hasUsing: false,
    isModule: program.body.some((node) => /^(?:Import|Export)/.test(node.type) && !isTypeOnly(node)),
    usesCommonJs:
      moduleShape(source, path).needs === 'commonjs' && !/\btypeof (?:require|module|__\w+name)\b/.test(source),
  };
  const read = scanCode(program, found);

  const localTypes = new Set<string>();
  const localValues = new Set<string>();
  const exportedAs = new Map<string, string>();
  for (const node of program.body) {
    const declaration = ('declaration' in node && node.declaration) || node;
    const names = node.type === 'ImportDeclaration' ? [] : declaredNames(declaration);
    for (const name of names) (isTypeOnly(node) ? localTypes : localValues).add(name);
    const exported = isTypeOnly(node) ? found.types : found.values;
    if (node.type === 'ExportDefaultDeclaration') exported.push('default');
    if (node.type !== 'ExportNamedDeclaration') continue;
    exported.push(...names);
    for (const each of node.specifiers) {
      if (isTypeOnly(node) || isTypeOnly(each)) found.types.push(nameOf(each.exported));
      else if (!node.source) exportedAs.set(nameOf(each.local), nameOf(each.exported));
    }
  }
  for (const [local, name] of exportedAs) {
    if (localValues.has(local)) found.values.push(name);
    else if (localTypes.has(local)) {
      found.types.push(name);
      found.syntax = 'compile';
    }
  }

  for (const node of program.body) {
    if (!('source' in node) || !node.source) continue;
    const names = (node.type === 'ExportAllDeclaration' ? [node] : node.specifiers).flatMap((each): LinkedName[] => {
      if (isTypeOnly(node) || isTypeOnly(each)) return [];
      const place = { start: each.start - node.start, end: each.end - node.start };
      if (each.type === 'ExportAllDeclaration')
        return [{ name: '*', exportedAs: each.exported ? nameOf(each.exported) : '*', used: true, ...place }];
      if (each.type === 'ExportSpecifier')
        return [{ name: nameOf(each.local), exportedAs: nameOf(each.exported), used: false, ...place }];
      const whole = each.type === 'ImportDefaultSpecifier' ? 'default' : '*';
      const name = each.type === 'ImportSpecifier' ? nameOf(each.imported) : whole;
      return [{ name, exportedAs: exportedAs.get(each.local.name), used: read.has(each.local.name), ...place }];
    });
    found.links.push({
      specifier: node.source.value,
      how: isTypeOnly(node) ? 'type' : 'static',
      hasAttributes: node.attributes.length > 0,
      statement: source.slice(node.start, node.end),
      names,
    });
  }
  return found;
}

/** Notes the syntax and the calls that load modules. Returns the names that code, as opposed to types, may read. */
function scanCode(program: Node, found: ModuleLinks): Set<string> {
  const read = new Set<string>();
  const link = (node: Node | undefined, how: Link['how'], hasAttributes?: boolean): void => {
    if (node?.type === 'Literal') found.links.push({ specifier: String(node.value), how, hasAttributes, names: [] });
  };
  walk(program, ({ node, parent }) => {
    if (node.type === 'Decorator' || node.type === 'AccessorProperty') found.syntax = 'compile';
    if (isTypeOnly(node) || node.type === 'ImportDeclaration' || node.type === 'ExportSpecifier') return false;
    if (found.syntax === 'strip' && (NOT_ERASABLE.test(node.type) || node.type === 'TSModuleDeclaration'))
      found.syntax = 'transform';
    if (node.type === 'VariableDeclaration' && node.kind.endsWith('using')) found.hasUsing = true;
    if (node.type === 'ImportExpression') link(node.source, 'dynamic', !!node.options);
    if (node.type === 'TSExternalModuleReference') link(node.expression, 'require');
    if (node.type === 'CallExpression' && nameOf(node.callee) === 'require') link(node.arguments[0], 'require');
    const holder = parent?.node;
    const isMember = holder?.type === 'MemberExpression' && !holder.computed && holder.property === node;
    if ((node.type === 'Identifier' || node.type === 'JSXIdentifier') && !isMember) read.add(node.name);
    return true;
  });
  return read;
}

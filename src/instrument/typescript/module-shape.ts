/** What a TypeScript file's own syntax says about the kind of module that it is, and what it exports. */
import type { Node } from 'oxc-parser';
import type { ModuleKind } from '../layout/layout.ts';
import { parse, walk } from '../syntax/parse.ts';

export interface Exports {
  names: string[];
  /** The specifiers of its `export *`. */
  stars: string[];
}

const COMMONJS_NAMES = new Set(['require', 'module', 'exports', '__dirname', '__filename']);

/** `needs` is the only kind of module that the file can run as, if there is but one. */
export function moduleShape(
  source: string,
  path: string,
): { hasModuleSyntax: boolean; needs?: ModuleKind; exports: Exports; namespacesAsRequires: [string, string][] } {
  const { program, module } = parse(source, path);
  const used = new Set<string>();
  const declared = new Set<string>();
  const assigned: string[] = [];
  let awaits = false;
  let hasImportOrExport = false;
  walk(program, ({ node, parent }) => {
    const holder = parent?.node;
    if (/^(?:Import|Export\w+)Declaration$/.test(node.type)) hasImportOrExport ||= holder === program;
    if (node.type === 'TSExportAssignment' || node.type === 'TSExternalModuleReference') used.add('module');
    if (node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await)) {
      let scope = parent;
      while (scope && !scope.node.type.includes('Function')) scope = scope.parent;
      awaits ||= !scope;
    }
    assigned.push(...namesAssignedBy(node, source));
    if (node.type !== 'Identifier' || !COMMONJS_NAMES.has(node.name) || !holder) return true;
    const reads =
      (holder.type === 'MemberExpression' && holder.object === node) ||
      (holder.type === 'CallExpression' && holder.callee === node) ||
      (node.name.startsWith('__') && holder.type !== 'UnaryExpression' && !('id' in holder && holder.id === node));
    if (reads) used.add(node.name);
    else if (/Declarator|Function|Import|Pattern/.test(holder.type)) declared.add(node.name);
    return true;
  });
  const entries = module.staticExports.flatMap((statement) => statement.entries).filter(({ isType }) => !isType);
  const declaredNames = entries.flatMap(({ exportName }) =>
    exportName.kind === 'Default' ? 'default' : (exportName.name ?? []),
  );
  const onlyInModules = awaits || module.importMetas.length > 0;
  return {
    hasModuleSyntax: hasImportOrExport || onlyInModules,
    needs: onlyInModules ? 'module' : [...used].some((name) => !declared.has(name)) ? 'commonjs' : undefined,
    namespacesAsRequires: program.body.flatMap((node): [string, string][] => {
      if (node.type !== 'ImportDeclaration' || node.importKind === 'type') return [];
      const [first] = node.specifiers;
      if (first?.type !== 'ImportNamespaceSpecifier') return [];
      const text = source.slice(node.start, node.end);
      return [[text, `import ${first.local.name} = require(${node.source.raw});${text.replace(/./g, '')}`]];
    }),
    exports: {
      names: [...new Set([...declaredNames, ...assigned])],
      stars: entries.flatMap(
        ({ exportName, moduleRequest }) => (exportName.kind === 'None' && moduleRequest?.value) || [],
      ),
    },
  };
}

/** The names in `exports.a = …`, `module.exports = { a }` and `export = { a }`. */
function namesAssignedBy(node: Node, source: string): string[] {
  if (node.type === 'TSExportAssignment') return keysOf(node.expression);
  if (node.type !== 'AssignmentExpression') return [];
  const target = source.slice(node.left.start, node.left.end);
  const name = /^(?:module\.)?exports\.([\w$]+)$/.exec(target)?.[1];
  return target === 'module.exports' ? keysOf(node.right) : name && name !== 'default' ? [name] : [];
}

function keysOf(node: Node): string[] {
  if (node.type !== 'ObjectExpression') return [];
  return node.properties.flatMap((each) =>
    each.type === 'Property' && each.key.type === 'Identifier' && each.key.name !== 'default' ? each.key.name : [],
  );
}

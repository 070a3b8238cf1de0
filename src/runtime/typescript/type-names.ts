/** Names that an `import` or `export` lists without `type`, and that would fail to link for being types. */

import { readBytes } from '../../basics/disk.ts';
import type { Link, LinkedName } from '../../instrument/typescript/module-links.ts';
import type { Edit } from '../../instrument/typescript/transpile.ts';
import type { Graph } from './graph.ts';
import { mayExport } from './native.ts';

/**
 * For a file that Node.js strips. Whether a package's name is a type cannot be told from here, but leaving
 * out one that no code reads changes nothing: `import { Request, json }` becomes `import {          json }`.
 */
export function withoutUnreadNames(graph: Graph, file: string): Edit[] {
  return (graph.linksOf(file)?.links ?? []).flatMap((link): Edit[] => {
    const { statement = '', names } = link;
    const unread = names.filter(({ name, used, exportedAs }) => !used && !exportedAs && !/^(?:\*|default)$/.test(name));
    if (unread.length === 0 || graph.linksOf(graph.target(link, file) ?? '')) return [];
    let edited = statement;
    for (const { start, end } of unread) {
      const stop = end + (/^(?:\s|\/\*.*?\*\/)*,/.exec(statement.slice(end))?.[0].length ?? 0);
      edited = edited.slice(0, start) + statement.slice(start, stop).replace(/./g, ' ') + edited.slice(stop);
    }
    return [[statement, edited]];
  });
}

/** For a file that dascov compiles: `export { Shape } from './a'` becomes `export { type Shape } from './a'`. */
export function withExportedTypesMarked(graph: Graph, file: string): Edit[] {
  const isType = (link: Link, { name, used, exportedAs }: LinkedName): boolean => {
    const target = exportedAs && !used && graph.target(link, file);
    if (!target) return false;
    return graph.isType(link, file, name) || (!mayExport(target, name) && !mentions(target, name));
  };
  return (graph.linksOf(file)?.links ?? []).flatMap((link): Edit[] => {
    const { statement = '', names } = link;
    const edited = names
      .filter((name) => (statement.slice(0, name.start).includes('{') || names.length === 1) && isType(link, name))
      .reduceRight((text, { start }) => `${text.slice(0, start)}type ${text.slice(start)}`, statement);
    return edited === statement ? [] : [[statement, edited]];
  });
}

/** Code that becomes CommonJS can reach exports that Node.js does not find. */
function mentions(file: string, name: string): boolean {
  const text = readBytes(file)?.toString('latin1') ?? '';
  return text.includes(name) || /\brequire\(/.test(text);
}

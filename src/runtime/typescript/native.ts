/** Whether Node.js can run a TypeScript file by itself. */
import { isBuiltin } from 'node:module';
import { readBytes } from '../../basics/disk.ts';
import type { Link } from '../../instrument/typescript/module-links.ts';
import { declaredKind } from '../declared-kind.ts';
import { hasModuleSyntax } from '../hooks/module-syntax.ts';
import { HAS_USING, nativeTypeScript } from '../hooks/node-version.ts';
import type { Graph } from './graph.ts';
import { needsTranspiling } from './project.ts';
import { isFile, packageOf, resolveLikeRequire, writtenPaths } from './resolution.ts';

/** Looks at the file's own syntax and imports, not at those of the files that it imports. */
export function nodeAccepts(graph: Graph, file: string): boolean {
  const module = graph.linksOf(file);
  if (file.endsWith('x')) return false;
  // What does not parse is for Node.js to report.
  if (!module) return true;
  if (module.syntax !== 'strip' && module.syntax !== nativeTypeScript()) return false;
  if (module.hasUsing && !HAS_USING) return false;
  const kind = declaredKind(file);
  if (module.isModule && (kind === 'commonjs' || (!kind && module.usesCommonJs))) return false;
  return module.links.every((link) => link.how === 'type' || isBuiltin(link.specifier) || canLink(graph, link, file));
}

function canLink(graph: Graph, link: Link, file: string): boolean {
  const { specifier, how, names } = link;
  if (/^\w+:/.test(specifier)) return true;
  const target = graph.target(link, file);
  if (how === 'require') return !target || !!resolveLikeRequire(specifier, file);
  const written = writtenPaths(specifier.replace(/\?.*/, ''), file);
  const installed = written ? undefined : packageOf(specifier, file);
  const choosesByKind = /"import"/.test(JSON.stringify(installed?.manifest.exports ?? ''));
  // An import that leads nowhere fails either way, unless it is one of types, which a compiler drops.
  if (!target) return choosesByKind || names.length === 0 || names.some(({ used }) => used);
  const spelled = written ?? (installed?.path && !installed.manifest.exports ? [installed.path] : undefined);
  if (spelled ? !spelled.some(isFile) : !installed && !resolveLikeRequire(specifier, file)) return false;
  if (target.endsWith('.json')) return !!link.hasAttributes;
  if (needsTranspiling(target)) return !names.some(({ name }) => graph.isType(link, file, name));
  return choosesByKind || names.every(({ name, used, exportedAs }) => !(used || exportedAs) || mayExport(target, name));
}

/** False only where Node.js is sure not to find a name among the exports of a JavaScript file. */
export function mayExport(file: string, name: string): boolean {
  if (name === '*' || name === 'default' || !/^\w+$/.test(name) || !/\.[cm]?js$/.test(file)) return true;
  const text = readBytes(file)?.toString('latin1') ?? '';
  if (/export\s*\*|__export(?:Star)?\(|exports\s*=\s*require\(|\.\.\.require\(|Object\.keys\(_/.test(text)) return true;
  if (hasModuleSyntax(text)) return new RegExp(`\\b${name}\\b`).test(text);
  return new RegExp(`exports(?:\\.|\\s*[[,]\\s*["']|\\s*=\\s*\\{[^}]*\\b)${name}\\b`).test(text);
}

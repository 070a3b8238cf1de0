/** Where an import leads, by the rules of Node.js and by those of TypeScript. */

import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { readBytes, statSync } from '../../basics/disk.ts';
import { realPath } from '../../basics/spelling.ts';
import { withOriginalBuiltIns } from '../original-built-ins.ts';
import { aliasedPaths } from './project.ts';

const ENDINGS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.cts', '.json'];
const CONDITIONS = /^(?:node|import|require|default|\d+)$/;

function isRelative(specifier: string): boolean {
  return /^\.\.?(?:[/\\]|$)/.test(specifier) || isAbsolute(specifier);
}

/** The paths that a relative or `#` specifier spells out. Nothing for a package. */
export function writtenPaths(specifier: string, importer: string): string[] | undefined {
  if (isRelative(specifier)) return [resolve(dirname(importer), specifier)];
  const paths = specifier.startsWith('#') ? subpathTargets(specifier, dirname(importer)) : [];
  return paths.length > 0 ? paths : undefined;
}

/** The file that TypeScript would take an import to mean. */
export function resolveLikeTypeScript(specifier: string, importer: string): string | undefined {
  return sourceAt(writtenPaths(specifier, importer) ?? aliasedPaths(specifier, importer));
}

export function sourceAt(paths: string[]): string | undefined {
  return paths
    .flatMap((path) => [
      path,
      path.replace(/\.([cm]?)js$/, '.$1ts'),
      path.replace(/\.jsx?$/, '.tsx'),
      path.replace(/\.js$/, '.jsx'),
      ...ENDINGS.map((ending) => path + ending),
      ...ENDINGS.map((ending) => join(path, `index${ending}`)),
    ])
    .find(isFile);
}

export function resolveLikeRequire(specifier: string, importer: string): string | undefined {
  try {
    return withOriginalBuiltIns(() => createRequire(importer).resolve(specifier));
  } catch {
    return undefined;
  }
}

export interface Manifest {
  imports?: Record<string, unknown>;
  exports?: unknown;
}

function manifestIn(folder: string): Manifest | undefined {
  const bytes = readBytes(join(folder, 'package.json'));
  try {
    return bytes && JSON.parse(bytes.toString().trim());
  } catch {
    return {};
  }
}

/** The installed package that a specifier names, and the path that it spells out inside it, if any. */
export function packageOf(specifier: string, importer: string): { manifest: Manifest; path?: string } | undefined {
  const name = /^(?:@[^/]+\/)?[^/]*/.exec(specifier)?.[0] ?? specifier;
  for (let folder = dirname(importer); ; folder = dirname(folder)) {
    const manifest = manifestIn(join(folder, 'node_modules', name));
    if (manifest) return { manifest, path: name === specifier ? undefined : join(folder, 'node_modules', specifier) };
    if (folder === dirname(folder)) return undefined;
  }
}

function subpathTargets(specifier: string, folder: string): string[] {
  const manifest = manifestIn(folder);
  if (!manifest) return folder === dirname(folder) ? [] : subpathTargets(specifier, dirname(folder));
  const imports = manifest.imports ?? {};
  const matches = Object.keys(imports).flatMap((key) => {
    const [head, tail] = key.split('*');
    const fits = tail === undefined ? key === specifier : specifier.startsWith(head) && specifier.endsWith(tail);
    return fits ? { key, head, star: specifier.slice(head.length, specifier.length - (tail?.length ?? 0)) } : [];
  });
  const [best] = matches.sort((a, b) => b.head.length - a.head.length || b.key.length - a.key.length);
  if (!best) return [];
  return targetsOf(imports[best.key])
    .filter(isRelative)
    .map((target) => resolve(folder, target.split('*').join(best.star)));
}

function targetsOf(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return Object.entries(value ?? {}).flatMap(([condition, inner]) =>
    CONDITIONS.test(condition) ? targetsOf(inner) : [],
  );
}

export function realFile(path: string | undefined): string | undefined {
  return path && isFile(path) ? realPath(path) : undefined;
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

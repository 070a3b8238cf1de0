/** Lets `import` find and load what TypeScript would, where Node.js and the program's own hooks do not. */
import type { LoadFnOutput, ResolveFnOutput, ResolveHookContext } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { readBytes } from '../../basics/disk.ts';
import type { Exports } from '../../instrument/typescript/module-shape.ts';
import type { Loader } from '../loader.ts';
import { packageOf, resolveLikeTypeScript, sourceAt } from './resolution.ts';

const NOT_FOUND = /^ERR_(?:MODULE_NOT_FOUND|UNSUPPORTED_DIR_IMPORT)$/;
const NOT_LOADABLE = /^ERR_(?:UNKNOWN_FILE_EXTENSION|(?:UNSUPPORTED|INVALID)_TYPESCRIPT_SYNTAX)$/;

const AS_MODULE = '?json-as-module';

export function fileOf(url: string | undefined): string | undefined {
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
}

/** Errors are caught for these alone: Node.js prints the place where one was last thrown. */
export function isTranspiled(loader: Loader, url: string | undefined): boolean {
  const file = fileOf(url);
  return !!file && loader.transpiles(file);
}

/** The specifier to try after resolving failed. Throws the error again if there is none. */
export function otherSpecifier(
  loader: Loader,
  error: unknown,
  specifier: string,
  { parentURL }: ResolveHookContext,
): string {
  const importer = NOT_FOUND.test(String((error as NodeJS.ErrnoException)?.code)) && fileOf(parentURL);
  const [, path, query] = /^([^?]*)(.*)$/s.exec(specifier) ?? [];
  if (!importer || !loader.transpiles(importer) || loader.typescript.isForRequireHook(importer)) throw error;
  // The path that a package's `exports` or a subpath spells out may lack its ending too.
  const spelled = fileOf((error as { url?: string }).url?.toString()) ?? packageOf(path, importer)?.path;
  const found = resolveLikeTypeScript(path, importer) ?? (spelled && sourceAt([spelled]));
  if (!found) throw error;
  return pathToFileURL(found).href + query;
}

/** The source of TypeScript or JSX that Node.js refused to load. Throws any other error again. */
export function loadRefused(loader: Loader, error: unknown, url: string): LoadFnOutput {
  const file = NOT_LOADABLE.test(String((error as NodeJS.ErrnoException)?.code)) && fileOf(url);
  const source = file && loader.transpiles(file) && !loader.typescript.isForRequireHook(file) && readBytes(file);
  if (!source) throw error;
  return { format: 'module-typescript', source, shortCircuit: true };
}

/** TypeScript imports JSON without an attribute, and by name too. */
export function withJsonAsModule(
  loader: Loader,
  resolved: ResolveFnOutput,
  context: ResolveHookContext,
): ResolveFnOutput {
  if (!resolved.url.endsWith('.json') || context.importAttributes?.type || isRequire(context)) return resolved;
  if (!loader.typescript.compiled.has(fileOf(context.parentURL) ?? '')) return resolved;
  return { ...resolved, url: resolved.url + AS_MODULE, format: 'module' };
}

export function loadJsonAsModule(url: string): LoadFnOutput | undefined {
  const file = url.endsWith(AS_MODULE) && fileOf(url);
  if (!file) return undefined;
  const data: unknown = JSON.parse(readBytes(file)?.toString().trim() ?? '');
  const names = Object.keys(data instanceof Object && !Array.isArray(data) ? data : {}).filter(
    (name) => name !== 'default',
  );
  return { format: 'module', source: facade(file, { names, stars: [] }, false), shortCircuit: true };
}

export function isRequire({ conditions }: { conditions?: Iterable<string> }): boolean {
  return [...(conditions ?? [])].includes('require');
}

/**
 * An ES module that loads TypeScript as CommonJS, and passes its exports on. Given such code by a hook,
 * Node.js would not find its exports, and some versions would give it only part of `require`.
 */
export function facade(file: string, { names, stars }: Exports, isMain: boolean): string {
  const exported = names.includes('default') ? names : [...names, 'default'];
  const value = (name: string): string => (names.includes(name) ? `all[${JSON.stringify(name)}]` : 'all');
  return [
    `import Module from 'node:module';`,
    `const all = Module._load(${JSON.stringify(file)}, null, ${isMain});`,
    ...exported.map((name, i) => `const value${i} = ${value(name)}; export { value${i} as ${JSON.stringify(name)} };`),
    ...stars.map((specifier) => `export * from ${JSON.stringify(specifier)};`),
  ].join('\n');
}

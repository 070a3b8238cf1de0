/**
 * What the resolve and load hooks do, whichever thread they run on. They stand outside the program's own
 * hooks, so they see its loader's output, and step in for TypeScript only where nothing else has.
 */
import type { LoadFnOutput, ResolveHookContext } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { RUNTIME } from '../../instrument/counters.ts';
import type { Exports } from '../../instrument/module-shape.ts';
import { readBytes } from '../disk.ts';
import type { Loader } from '../loader.ts';
import { resolveLikeTypeScript } from '../typescript/project.ts';
import { HAS_SOUND_SYNC_HOOKS } from './node-version.ts';

const NOT_FOUND = /^ERR_(?:MODULE_NOT_FOUND|UNSUPPORTED_DIR_IMPORT)$/;
const NOT_LOADABLE = /^ERR_(?:UNKNOWN_FILE_EXTENSION|(?:UNSUPPORTED|INVALID)_TYPESCRIPT_SYNTAX)$/;

function fileOf(url: string | undefined): string | undefined {
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
}

/** Errors are caught for these alone: Node.js prints the place where one was last thrown. */
export function isTranspiled(loader: Loader, url: string | undefined): boolean {
  const file = fileOf(url);
  return !!file && loader.transpiles(file);
}

export function sourceText({ source }: LoadFnOutput): string {
  if (typeof source === 'string' || !source) return source ?? '';
  // Not `TextDecoder`, which Node.js 20 cannot look up once the global object is frozen.
  return (
    ArrayBuffer.isView(source) ? Buffer.from(source.buffer, source.byteOffset, source.byteLength) : Buffer.from(source)
  ).toString();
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
  const found = importer && loader.transpiles(importer) && resolveLikeTypeScript(path, importer);
  if (!found) throw error;
  return pathToFileURL(found).href + query;
}

/** The source of TypeScript or JSX that Node.js refused to load. Throws any other error again. */
export function loadRefused(loader: Loader, error: unknown, url: string): LoadFnOutput {
  const file = NOT_LOADABLE.test(String((error as NodeJS.ErrnoException)?.code)) && fileOf(url);
  const source = file && loader.transpiles(file) && readBytes(file);
  if (!source) throw error;
  return { format: 'module-typescript', source, shortCircuit: true };
}

export function rewriteModule(loader: Loader, url: string, loaded: LoadFnOutput): LoadFnOutput {
  const file = fileOf(url);
  const format = String(loaded.format);
  if (!file || loaded.source == null || !/^(?:module|commonjs)/.test(format)) return loaded;
  if (!loader.mayChange(file)) return loaded;
  const source = sourceText(loaded);
  // CommonJS reaches `_compile` later, unless a hook has given its source.
  if (format === 'commonjs' && HAS_SOUND_SYNC_HOOKS && source === readBytes(file)?.toString()) return loaded;

  const kind = format === 'commonjs' ? 'commonjs' : 'module';
  const prepared = loader.prepare({ file, source, kind, queried: /[?#]/.test(url) });
  if (!prepared) return loaded;
  const { commonJsExports } = prepared;
  if (commonJsExports)
    return { ...loaded, format: 'module', source: facade(file, commonJsExports, url === loader.mainUrl) };
  const isEntry = file === loader.entry && !/[?#]/.test(url);
  let { code } = prepared;
  if (isEntry && (prepared.exports || kind === 'commonjs') && /\bmain\b|\bexport\s*\*/.test(code)) {
    const self = `import*as ${RUNTIME}_self from ${JSON.stringify(url)};${RUNTIME}.loaded(${RUNTIME}_self);`;
    code += `\n;${kind === 'module' ? self : `${RUNTIME}.loaded(module.exports);`}`;
  }
  return { ...loaded, format: kind, source: code };
}

/**
 * An ES module that loads TypeScript as CommonJS, and passes its exports on. Given such code by a hook,
 * Node.js would not find its exports, and some versions would give it only part of `require`.
 */
function facade(file: string, { names, stars }: Exports, isMain: boolean): string {
  const exported = names.includes('default') ? names : [...names, 'default'];
  const value = (name: string): string => (names.includes(name) ? `all[${JSON.stringify(name)}]` : 'all');
  return [
    `import Module from 'node:module';`,
    `const all = Module._load(${JSON.stringify(file)}, null, ${isMain});`,
    ...exported.map((name, i) => `const value${i} = ${value(name)}; export { value${i} as ${JSON.stringify(name)} };`),
    ...stars.map((specifier) => `export * from ${JSON.stringify(specifier)};`),
  ].join('\n');
}

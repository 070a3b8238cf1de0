/**
 * Rewrites ES modules as Node.js reads them from disk, for versions without sound synchronous hooks.
 * These rest on how those versions are written, which no longer changes.
 */
import type { PathLike } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { isPrivateLoad, privately } from '../privately.ts';
import type { CommonJsModule } from './commonjs.ts';

/** Returns the bytes to run in a module's place. */
export type Rewriter = (url: URL, bytes: Buffer, mayAwait: boolean) => Buffer;

const fs = process.getBuiltinModule('node:fs');
const Module = process.getBuiltinModule('node:module');

/**
 * The imports of a `require`d ES module pass no hook at all. Node.js reads them with the `fs.readFileSync`
 * that it finds when it first needs one, and keeps that function for good. So a throwaway module makes that
 * first time happen while ours stands in. Returns whether it worked. `existing` is any ES module on disk.
 */
export function hookRequiredReads(existing: URL, rewrite: Rewriter): boolean {
  const probe = `${existing}?probe`;
  const { readFileSync } = fs;
  let taken = false;
  fs.readFileSync = ((path: PathLike, options?: undefined) => {
    if (!(path instanceof URL) || options) return readFileSync(path, options);
    taken ||= path.href === probe;
    if (path.href === probe) return Buffer.alloc(0);
    return isPrivateLoad() ? readFileSync(path) : rewrite(path, readFileSync(path), false);
  }) as typeof readFileSync;
  try {
    const throwaway = new Module('probe') as unknown as CommonJsModule;
    privately(() =>
      throwaway._compile(`import ${JSON.stringify(probe)};`, `${fileURLToPath(existing)}.probe`, 'module'),
    );
  } catch {
    // `require` of ES modules is turned off, so the program's own will fail too.
    return true;
  } finally {
    fs.readFileSync = readFileSync;
  }
  return taken;
}

/** Node.js 20 reads imported modules with `fs.promises.readFile`. Every other caller gets the file as it is. */
export function hookImportedReads(rewrite: Rewriter): void {
  const followed = new Proxy(fs.promises.readFile, {
    apply(readFile, self, values: [path: PathLike]) {
      const read = Reflect.apply(readFile, self, values);
      const [path] = values;
      const isModule = values.length === 1 && path instanceof URL && isCalledByLoader();
      return isModule ? read.then((bytes) => rewrite(path, bytes as Buffer, true)) : read;
    },
  });
  Reflect.set(fs.promises, 'readFile', followed);
}

function isCalledByLoader(): boolean {
  const { stackTraceLimit, prepareStackTrace } = Error;
  const use = (limit: number, prepare: unknown): void => {
    Reflect.set(Error, 'stackTraceLimit', limit);
    if (Object.hasOwn(Error, 'prepareStackTrace')) Reflect.set(Error, 'prepareStackTrace', prepare);
  };
  // Room for a spy of the program's between the loader and this.
  use(8, undefined);
  const { stack = '' } = new Error();
  use(stackTraceLimit, prepareStackTrace);
  return stack.includes('getSource (node:internal/modules/esm/load:');
}

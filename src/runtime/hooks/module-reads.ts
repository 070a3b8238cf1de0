/**
 * Rewrites ES modules as Node.js reads them from disk, for versions without sound synchronous hooks.
 * These rest on how those versions are written, which no longer changes.
 */
import type { PathLike } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { isOwnLoad, withOriginalBuiltIns } from '../original-built-ins.ts';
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
  const standIn = ((path: PathLike, options?: undefined) => {
    if (!(path instanceof URL) || options) return readFileSync(path, options);
    taken ||= path.href === probe;
    if (path.href === probe) return Buffer.alloc(0);
    return isOwnLoad() ? readFileSync(path) : rewrite(path, readFileSync(path), false);
  }) as typeof readFileSync;
  try {
    const throwaway = new Module('probe') as unknown as CommonJsModule;
    withOriginalBuiltIns(() => {
      // Only now, as `withOriginalBuiltIns` starts by putting the original back.
      fs.readFileSync = standIn;
      throwaway._compile(`import ${JSON.stringify(probe)};`, `${fileURLToPath(existing)}.probe`, 'module');
    });
  } catch {
    // `require` of ES modules is turned off, so the program's own will fail too.
    return true;
  } finally {
    fs.readFileSync = readFileSync;
  }
  return taken;
}

/**
 * Node.js 20 reads imported modules with `fs.promises.readFile`. Every other caller gets the file as it is.
 * Telling them apart takes a stack trace, which is spared where `matters` says no.
 */
export function hookImportedReads(rewrite: Rewriter, matters: (url: URL) => boolean = () => true): void {
  const followed = new Proxy(fs.promises.readFile, {
    apply(readFile, self, values: [path: PathLike]) {
      const read = Reflect.apply(readFile, self, values);
      const [path] = values;
      const isModule = values.length === 1 && path instanceof URL && matters(path) && isCalledByLoader('getSource');
      return isModule ? read.then((bytes) => rewrite(path, bytes as Buffer, true)) : read;
    },
  });
  Reflect.set(fs.promises, 'readFile', followed);
}

/** Room for a spy of the program's between the loader and this. */
const FRAMES = 8;
const NativeError = Error;
let stackFromElsewhere: (() => string) | undefined;

/** Whether this function of the ES module loader is among the callers. */
export function isCalledByLoader(name: 'getSource' | 'getSourceSync'): boolean {
  const frame = `${name} (node:internal/modules/esm/load:`;
  const { stackTraceLimit, prepareStackTrace } = NativeError;
  const use = (limit: number, prepare: unknown): boolean =>
    Reflect.set(NativeError, 'stackTraceLimit', limit) &&
    (!Object.hasOwn(NativeError, 'prepareStackTrace') || Reflect.set(NativeError, 'prepareStackTrace', prepare));
  const stack = Error === NativeError && use(FRAMES, undefined) && new NativeError().stack;
  use(stackTraceLimit, prepareStackTrace);
  if (typeof stack === 'string' && stack.includes('\n')) return stack.includes(frame);
  // The program has frozen or replaced `Error`. A new context has one of its own, and sees the same frames.
  stackFromElsewhere ??= process
    .getBuiltinModule('node:vm')
    .runInNewContext(`Error.prepareStackTrace = (_, frames) => frames.join(); () => new Error().stack`) as () => string;
  return stackFromElsewhere().includes(frame);
}

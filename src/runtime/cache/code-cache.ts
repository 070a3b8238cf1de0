/**
 * Loads one of dascov's own bundles from V8's bytecode, as compiling it is a tenth of a short run. Node's own
 * compile cache is absent from Node.js 20, and would apply to the measured program too.
 */

import { isAscii } from 'node:buffer';
import { createRequire } from 'node:module';
import { sep } from 'node:path';
import { Script } from 'node:vm';
import { readBytes } from '../../basics/disk.ts';
import type { Realm } from '../realm.ts';
import { RUN_STEP } from '../run-settings.ts';
import { checksum, readChecked, writeChecked } from './checked-file.ts';

/** A digest of the code that dascov was built from. */
declare const BUILD: string;

/** ASCII is copied, where UTF-8 would have to be decoded. */
function textOf(file: string): string | undefined {
  const bytes = readBytes(file);
  return bytes?.toString(isAscii(bytes) ? 'latin1' : 'utf8');
}

/** Call `save` once the bundle has done some work, so that the functions it needed are in the cache too. */
export function loadBundle<Exports>(
  file: string,
  folder: string | undefined,
  realm?: Realm,
): { exports: Exports; save(): boolean } {
  // V8 takes bytecode only from the same version with the same flags.
  const flags = [
    ...process.execArgv.filter((flag) => flag.startsWith('--')),
    process.env.NODE_OPTIONS?.split(RUN_STEP).filter((_, at) => at % 2 === 0),
  ];
  const key = `${[BUILD, file, process.version, process.arch, flags]}`;
  const path = folder && folder + sep + checksum(Buffer.from(key)).toString(36);
  const stored = path ? readChecked(path) : undefined;
  const cachedData =
    stored?.toString('utf8', 0, Buffer.byteLength(key)) === key ? stored.subarray(Buffer.byteLength(key)) : undefined;

  const source = `(function (module, require, __filename) {${textOf(file)}\n})`;
  const script = new Script(source, { filename: file, cachedData });
  const module = { exports: {} as Exports };
  const require = createRequire(file);
  const start = realm ? script.runInContext(realm.context) : script.runInThisContext();
  // Each of a bundle's files asks for its own modules, and `require` is slow even for one that it has loaded.
  const loaded: Record<string, unknown> = Object.create(null);
  start(module, (name: string) => (loaded[name] ??= realm?.builtIn(name) ?? require(name)), file);
  const keyBytes = Buffer.from(key);

  let isSaved = !!cachedData && !script.cachedDataRejected;
  return {
    exports: module.exports,
    save() {
      if (isSaved || !path) return false;
      isSaved = true;
      return writeChecked(path, [keyBytes, script.createCachedData()]);
    },
  };
}

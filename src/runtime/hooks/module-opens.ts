/**
 * The way in where Node.js has kept its own `fs.readFileSync` for reading ES modules: that still looks up
 * `fs.openSync`, which can open a rewritten copy.
 */
import type { PathLike } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readBytes, uniqueName, writeWhole } from '../../basics/disk.ts';
import { reasonOf } from '../../basics/messages.ts';
import type { Loader } from '../loader.ts';

type Rewrite = (url: URL, bytes: Buffer) => Buffer;

/** `isModuleRead` is asked whenever a URL is opened. Returns false if the program has frozen `fs`. */
export function hookModuleOpens(loader: Loader, isModuleRead: () => boolean, rewrite: Rewrite): boolean {
  const fs = process.getBuiltinModule('node:fs');
  const opening = new Proxy(fs.openSync, {
    apply(open, self, [path, ...rest]: [path: PathLike, flags?: unknown]) {
      const copy = path instanceof URL && isModuleRead() && rewrittenCopy(loader, path, rewrite);
      return Reflect.apply(open, self, [copy || path, ...rest]);
    },
  });
  return Reflect.set(fs, 'openSync', opening);
}

/** The path of a file with the code to run in a module's place, if that differs. */
function rewrittenCopy(loader: Loader, url: URL, rewrite: Rewrite): string | undefined {
  const file = fileURLToPath(url);
  const bytes = readBytes(file);
  const code = bytes && rewrite(url, bytes);
  if (!code || code === bytes) return undefined;
  const copy = join(loader.settings.folder, uniqueName());
  try {
    writeWhole(copy, code);
    return copy;
  } catch (error) {
    loader.ledger.lose(file, `its measured copy cannot be written: ${reasonOf(error)}`);
    return undefined;
  }
}

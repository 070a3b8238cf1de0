/**
 * Measures the ES modules that the hooks thread itself runs: the program's hooks, and what they import. No hook
 * of dascov's can come before them, so they are rewritten as they are read.
 */
import type { PathLike } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { declaredKind } from '../declared-kind.ts';
import type { Loader } from '../loader.ts';
import { rewriteModule, sourceText } from './module-hooks.ts';
import { hookModuleOpens } from './module-opens.ts';
import { hookImportedReads } from './module-reads.ts';
import { hasModuleSyntax } from './module-syntax.ts';
import { HAS_SOUND_SYNC_HOOKS } from './node-version.ts';

let stopped = false;

/** Once dascov's hooks are registered they see every module, and after the program's own have had their turn. */
export function stopRewritingReads(): void {
  stopped = true;
}

export function hookOwnModules(loader: Loader): void {
  const rewrite = (url: URL, bytes: Buffer): Buffer => {
    if (stopped || !/\.m?[jt]s$/.test(url.pathname)) return bytes;
    const file = fileURLToPath(url);
    const kind = declaredKind(file) ?? (hasModuleSyntax(bytes.toString()) ? 'module' : 'commonjs');
    if (kind !== 'module' || (file.endsWith('ts') && !loader.typescript.runsNatively(file))) return bytes;
    const loaded = { format: 'module', source: bytes };
    const rewritten = rewriteModule(loader, url.href, loaded);
    return rewritten === loaded ? bytes : Buffer.from(sourceText(rewritten));
  };
  if (!HAS_SOUND_SYNC_HOOKS) hookImportedReads(rewrite);

  const fs = process.getBuiltinModule('node:fs');
  let isReading = false;
  const reading = new Proxy(fs.readFileSync, {
    apply(readFileSync, self, values: [path: PathLike, options?: unknown]) {
      const [path, options] = values;
      let read: Buffer;
      isReading = true;
      try {
        read = Reflect.apply(readFileSync, self, values);
      } finally {
        isReading = false;
      }
      return path instanceof URL && !options && isReadForThisThread() ? rewrite(path, read) : read;
    },
  });
  Reflect.set(fs, 'readFileSync', reading);
  hookModuleOpens(loader, () => !isReading && isReadForThisThread(), rewrite);
}

/** What is read for the other threads does not pass this thread's own module loader. */
function isReadForThisThread(): boolean {
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', 50);
  const stack = String(new Error().stack);
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  return stack.includes('node:internal/modules/esm/load:') && stack.includes('node:internal/modules/esm/loader:');
}

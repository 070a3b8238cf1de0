/**
 * Without synchronous hooks, the imports of a `require`d ES module pass no hook at all. Node.js reads them with
 * the `fs.readFileSync` that it finds when it first needs one, and keeps that function for good. So a throwaway
 * module makes that first time happen while ours stands in.
 */
import fs from 'node:fs';
import Module from 'node:module';
import { fileURLToPath } from 'node:url';
import type { CommonJsModule } from './commonjs.ts';
import { isPrivateLoad, privately } from './privately.ts';

/** Returns the code to run in a file's place, if any. */
type Rewriter = (file: string, source: string) => string | undefined;

/** Returns whether it worked. `existing` is the URL of any ES module on disk. */
export function hookRequiredModules(existing: URL, rewrite: Rewriter): boolean {
  const probe = `${existing}?probe`;
  const { readFileSync } = fs;
  let taken = false;
  fs.readFileSync = ((path: fs.PathOrFileDescriptor, options?: undefined) => {
    if (!(path instanceof URL) || options) return readFileSync(path, options);
    taken ||= path.href === probe;
    if (path.href === probe) return Buffer.alloc(0);
    const bytes = readFileSync(path);
    const code = isPrivateLoad() ? undefined : rewrite(fileURLToPath(path), bytes.toString());
    return code === undefined ? bytes : Buffer.from(code);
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

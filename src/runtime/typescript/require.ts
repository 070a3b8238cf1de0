/** Lets `require` find what TypeScript would. */

import { isOwnLoad } from '../original-built-ins.ts';
import { resolveLikeTypeScript } from './resolution.ts';

const internals = process.getBuiltinModule('node:module') as unknown as {
  _resolveFilename(specifier: string, parent: { filename?: string } | undefined, ...rest: unknown[]): string;
};

let hooked = false;

export function hookResolution(transpiles: (file: string) => boolean, compiled: ReadonlySet<string>): void {
  if (hooked) return;
  hooked = true;
  const resolve = internals._resolveFilename;
  internals._resolveFilename = function _resolveFilename(specifier, parent, ...rest) {
    const importer = parent?.filename;
    if (!importer || isOwnLoad() || !transpiles(importer)) return resolve.call(this, specifier, parent, ...rest);
    let found: string;
    try {
      found = resolve.call(this, specifier, parent, ...rest);
    } catch (error) {
      const source = resolveLikeTypeScript(specifier, importer);
      if (!source) throw error;
      return resolve.call(this, source, parent, ...rest);
    }
    // Compiled by tsc, `config.ts` would be the `config.js` that comes before `config.json` and `config/`.
    const isLate = /(?:\.json|[\\/]index\.js)$/.test(found) && !/[\\/]node_modules[\\/]/.test(found);
    const source = isLate && compiled.has(importer) && resolveLikeTypeScript(specifier, importer);
    return source ? resolve.call(this, source, parent, ...rest) : found;
  };
}

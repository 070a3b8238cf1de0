/** Lets `require` find what TypeScript would. */
import type { Loader } from '../loader.ts';
import { resolveLikeTypeScript } from './project.ts';

const internals = process.getBuiltinModule('node:module') as unknown as {
  _resolveFilename(specifier: string, parent: { filename?: string } | undefined, ...rest: unknown[]): string;
};

export function hookResolution(loader: Loader): void {
  const resolve = internals._resolveFilename;
  internals._resolveFilename = function _resolveFilename(specifier, parent, ...rest) {
    const importer = parent?.filename;
    if (!importer || !loader.transpiles(importer)) return resolve.call(this, specifier, parent, ...rest);
    try {
      return resolve.call(this, specifier, parent, ...rest);
    } catch (error) {
      const found = resolveLikeTypeScript(specifier, importer);
      if (!found) throw error;
      return resolve.call(this, found, parent, ...rest);
    }
  };
}

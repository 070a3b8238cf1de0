/** Finds a project's TypeScript, and what its tsconfig.json says. */
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { TsConfigResult } from 'get-tsconfig';
import { readdirSync } from '../../basics/disk.ts';
import { languageOf } from '../../instrument/syntax/parse.ts';
import { withOriginalBuiltIns } from '../original-built-ins.ts';

const failures = new Map<string, string>();
const tsconfigs = new Map<string, TsConfigResult | null>();

/** TypeScript and JSX outside node_modules. */
export function needsTranspiling(file: string): boolean {
  return languageOf(file) !== 'js' && !/[\\/]node_modules[\\/]/.test(file);
}

const MOST_FOLDERS = 400;

/** False only if the folders have no TypeScript or JSX that could run. A large tree is not searched to its end. */
export function mayHoldTypeScript(tops: string[]): boolean {
  const folders = [...tops];
  try {
    for (const folder of folders) {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const { name } = entry;
        if (!entry.isDirectory()) {
          if (languageOf(name) !== 'js' && !/[.-]d\.[cm]?ts$/.test(name)) return true;
        } else if (name !== 'node_modules' && name !== '.git' && folders.push(join(folder, name)) > MOST_FOLDERS)
          return true;
      }
    }
    return false;
  } catch {
    return true;
  }
}

function tsconfigReader(): typeof import('get-tsconfig') {
  return withOriginalBuiltIns(() => createRequire(import.meta.url)('get-tsconfig'));
}

/** Why the nearest tsconfig.json could not be read. */
export function tsconfigFailure(file: string): string | undefined {
  return failures.get(dirname(file));
}

export function tsconfigOf(file: string): TsConfigResult | null {
  const folder = dirname(file);
  if (!tsconfigs.has(folder)) {
    tsconfigs.set(folder, null);
    try {
      tsconfigs.set(folder, tsconfigReader().getTsconfig(folder));
    } catch (error) {
      failures.set(folder, (error as Error).message);
    }
  }
  return tsconfigs.get(folder) ?? null;
}

/** Where the tsconfig's `paths` and `baseUrl` send a specifier. */
export function aliasedPaths(specifier: string, importer: string): string[] {
  const tsconfig = tsconfigOf(importer);
  return (tsconfig && tsconfigReader().createPathsMatcher(tsconfig)?.(specifier)) || [];
}

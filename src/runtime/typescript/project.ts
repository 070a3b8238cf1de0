/** Finds a project's TypeScript, and what its tsconfig.json says. */
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import type { TsConfigResult } from 'get-tsconfig';
import { languageOf } from '../../instrument/parse.ts';
import { readdirSync, statSync } from '../disk.ts';
import { privately } from '../privately.ts';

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
  return privately(() => createRequire(import.meta.url)('get-tsconfig'));
}

/** Throws when the nearest tsconfig.json cannot be read; after that, the folder has none. */
export function tsconfigOf(file: string): TsConfigResult | null {
  const folder = dirname(file);
  if (!tsconfigs.has(folder)) {
    tsconfigs.set(folder, null);
    tsconfigs.set(folder, tsconfigReader().getTsconfig(folder));
  }
  return tsconfigs.get(folder) ?? null;
}

const ENDINGS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.cts'];

/** The file that TypeScript would take an import to mean, for when Node.js finds none. */
export function resolveLikeTypeScript(specifier: string, importer: string): string | undefined {
  let paths = [resolve(dirname(importer), specifier)];
  if (!/^(?:\.\.?(?:\/|$)|\/)/.test(specifier)) {
    const tsconfig = tsconfigs.get(dirname(importer));
    paths = (tsconfig && tsconfigReader().createPathsMatcher(tsconfig)?.(specifier)) || [];
  }
  return paths
    .flatMap((path) => [
      path,
      path.replace(/\.([cm]?)js$/, '.$1ts'),
      path.replace(/\.jsx?$/, '.tsx'),
      path.replace(/\.js$/, '.jsx'),
      ...ENDINGS.map((ending) => path + ending),
      ...ENDINGS.map((ending) => join(path, `index${ending}`)),
    ])
    .find(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

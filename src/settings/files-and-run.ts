/** The parts of the settings that say what is measured, and how. */

import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../basics/messages.ts';
import type { Rewrite } from '../basics/paths.ts';
import { realPath } from '../basics/spelling.ts';
import { FURTHER_MEASURES, type FurtherMeasure } from '../instrument/instrument.ts';
import type { Values } from './options.ts';
import type { FileSettings, RunSettings } from './settings.ts';

export function realRoot(root = '.'): string {
  try {
    if (statSync(root || '.').isDirectory()) return realPath(root || '.');
  } catch {
    // It is none either way.
  }
  throw new InputError(`the root ${root} is not a folder`);
}

function countsTests(values: Values): boolean {
  return values['default-excludes'] === false && !values.hasPeerExcludes;
}

/** A gate on conditions turns them on. */
export function measuresOf(values: Values): FurtherMeasure[] {
  const isGated = [values, ...(values.thresholds ?? [])].some(({ conditions }) => conditions !== undefined);
  return FURTHER_MEASURES.filter((name) => values.measure?.includes(name) || (name === 'conditions' && isGated));
}

function rewriteOf(text: string): Rewrite {
  const [from, to] = text.split(/=(.*)/s);
  if (to === undefined)
    throw new InputError(`--rewrite takes <from>=<to>, as in /ci/build/= or src/=lib/, not "${text}"`);
  return { from, to };
}

export function fileSettings(values: Values, root: string, addsAbsent = false): FileSettings {
  const extensions = values.extension?.map((extension) => extension.replace(/^\.?/, '.'));
  // To nyc they replace the usual ones, but for `.js`.
  const only = values.hasPeerExtensions && extensions?.length ? [...extensions, '.js'] : undefined;
  const folderOf = (folder: string): string => {
    if (!existsSync(resolve(root, folder))) throw new InputError(`--src ${folder} is not a folder`);
    return realPath(resolve(root, folder));
  };
  return {
    root,
    include: values.include ?? [],
    exclude: values.exclude ?? [],
    defaultExcludes: values['default-excludes'] ?? true,
    countsTests: countsTests(values),
    otherExtensions: only ? [{ glob: '**/*', except: only.map((extension) => `**/*${extension}`) }] : [],
    unloaded: values.all ? { folders: values.src?.map(folderOf), extensions } : undefined,
    addsAbsent,
    rewrites: values.rewrite?.map(rewriteOf) ?? [],
    inputFolders: values.place ?? [],
    allowEmpty: !!values['allow-empty'],
    conditions: measuresOf(values).includes('conditions'),
  };
}

export function runSettings(values: Values): RunSettings {
  const { engine: name = 'auto', 'ignore-class-method': ignoredMethods = [] } = values;
  const measures = measuresOf(values).length > 0 ? measuresOf(values) : undefined;
  if (name === 'istanbul' && measures?.includes('conditions'))
    throw new InputError('the istanbul engine cannot measure conditions. Drop --engine');
  const isPlain = ignoredMethods.length === 0 && !countsTests(values) && !measures;
  return {
    engine: isPlain ? name : { name, ignoredMethods, countsTests: countsTests(values), measures },
    cache: values.cache ?? true,
    callsMain: values.main ?? true,
    preloads: values.require,
    perTest: values['per-test'],
    layouts: values.layouts?.map((path) => resolve(path)),
    builds: values.builds,
    verbose: values.verbose,
    keep: values.clean === false ? 'added' : 'alone',
    keptIn: values['temp-dir'],
  };
}

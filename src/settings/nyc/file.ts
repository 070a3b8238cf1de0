/** Reads one settings file of nyc or c8, in any of their forms, with the files that it extends. */
import { createRequire, Module } from 'node:module';
import { dirname, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isModuleNamespaceObject } from 'node:util/types';
import { errorCode, InputError } from '../../basics/messages.ts';
import { warn } from '../../basics/stderr.ts';
import { asObject, type Json, parseJson, readText } from '../json-file.ts';
import { usualName } from './options.ts';

export interface Reading {
  /** What messages name files from. */
  root: string;
  /** nyc lets a file that is extended outrank the one that extends it. */
  parentsWin: boolean;
}

export async function readPeerFile(file: string, reading: Reading, chain: string[] = []): Promise<Json> {
  const name = relative(reading.root, file);
  if (chain.includes(file)) throw new InputError(`${name} extends itself`);
  let json: Json;
  if (/\.[cm]?js$/i.test(file)) json = await exportOf(name, file);
  else {
    const text = readText(reading.root, name) ?? '';
    json = /\.ya?ml$/i.test(file) ? parseYaml(name, text) : parseJson(name, text);
  }
  return flattened(file, json, reading, chain);
}

/** With one spelling for each key, and with all that it extends. */
export async function flattened(file: string, json: Json, reading: Reading, chain: string[] = []): Promise<Json> {
  const name = relative(reading.root, file);
  const given = Object.entries(json).filter(([, value]) => value !== undefined);
  const { extends: parents = [], ...own } = Object.fromEntries(given.map(([key, value]) => [usualName(key), value]));
  let inherited: Json = {};
  for (const parent of [parents].flat())
    inherited = { ...inherited, ...(await readPeerFile(findParent(name, file, parent), reading, [...chain, file])) };
  if (!reading.parentsWin) return { ...inherited, ...own };
  const lost = Object.keys(own).filter(
    (key) => key in inherited && JSON.stringify(own[key]) !== JSON.stringify(inherited[key]),
  );
  if (lost.length > 0) warn(`${name}: as in nyc, what it extends outranks its own ${lost.join(', ')}`);
  return { ...own, ...inherited };
}

function findParent(name: string, file: string, parent: unknown): string {
  if (typeof parent !== 'string' || parent === '')
    throw new InputError(`${name}: "extends" takes files or packages, not ${JSON.stringify(parent)}`);
  for (const request of [parent, `./${parent}`]) {
    try {
      const found = createRequire(file).resolve(request);
      // The name of a built-in module resolves to itself.
      if (dirname(found) !== '.') return found;
    } catch (error) {
      if (errorCode(error) !== 'MODULE_NOT_FOUND')
        throw new InputError(`${name} extends ${parent}, which cannot be read: ${firstLine(error)}`);
    }
  }
  throw new InputError(`${name} extends ${parent}, which cannot be found`);
}

function parseYaml(name: string, text: string): Json {
  const yaml: typeof import('yaml') = createRequire(import.meta.url)('yaml');
  const document = yaml.parseDocument(text.replace(/\r\n?/g, '\n'), { merge: true });
  let value: unknown;
  try {
    // An unquoted `!test/**` is a tag, which draws only a warning and would be read as empty text.
    const [fault] = [...document.errors, ...document.warnings];
    if (fault) throw fault;
    value = document.toJS();
  } catch (error) {
    throw new InputError(`${name}: not valid YAML: ${firstLine(error).replace(/:$/, '')}`);
  }
  if (typeof value !== 'object' || !value || Array.isArray(value))
    throw new InputError(`${name} must hold keys with values, as in "lines: 90"`);
  return asObject(name, value);
}

async function exportOf(name: string, file: string): Promise<Json> {
  let giveUp = (): void => {};
  // Node.js would end with status 0 on a promise that nothing is left to settle.
  const stalled = new Promise((_, reject) => {
    giveUp = () => reject(new Error('its promise never settles'));
    process.once('beforeExit', giveUp);
  });
  let value: unknown;
  try {
    value = await Promise.race([load(file), stalled]);
  } catch (error) {
    throw new InputError(`cannot load ${name}: ${firstLine(error)}`);
  } finally {
    process.off('beforeExit', giveUp);
  }
  if (typeof value !== 'object' || !value || Array.isArray(value))
    throw new InputError(`${name} must export an object or a promise of one, by module.exports or export default`);
  return asObject(name, value);
}

async function load(file: string): Promise<unknown> {
  let loaded: unknown;
  try {
    loaded = createRequire(file)(file);
  } catch (error) {
    if (!/^ERR_REQUIRE_(?:ESM|ASYNC_MODULE)$/.test(errorCode(error) ?? '')) throw error;
    loaded = await importer(file)(pathToFileURL(file).href);
  }
  return isModuleNamespaceObject(loaded) ? (loaded as Json).default : loaded;
}

/** Code from the code cache has no `import()`, but a module that Node.js compiles does. */
function importer(file: string): (url: string) => Promise<unknown> {
  const module = new Module(file) as Module & { _compile(code: string, file: string): void };
  module._compile('module.exports = (url) => import(url);', `${file}.cjs`);
  return module.exports;
}

function firstLine(error: unknown): string {
  return String(error instanceof Error ? error.message : error).split('\n')[0];
}

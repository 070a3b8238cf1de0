import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeFile } from '../basics/encoding.ts';
import { errorCode, InputError, reasonOf } from '../basics/messages.ts';

export type Json = Record<string, unknown>;

export function asObject(where: string, value: unknown): Json {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw new InputError(`${where} must be a JSON object`);
  return value as Json;
}

/** Returns nothing if the file does not exist. */
export function readText(root: string, name: string): string | undefined {
  try {
    return decodeFile(readFileSync(join(root, name)));
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw new InputError(`cannot read ${name}: ${reasonOf(error)}`);
  }
}

export function parseJson(name: string, text: string): Json {
  try {
    return asObject(name, JSON.parse(text));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const offset = /at position (\d+)/.exec(error.message)?.[1];
    const line = offset === undefined ? '' : `:${text.slice(0, Number(offset)).split('\n').length}`;
    const reason = text.trim() === '' ? 'it is empty' : error.message.replace(/ in JSON at position.*/, '');
    throw new InputError(`${name}${line}: not valid JSON: ${reason}`);
  }
}

export function readJson(root: string, name: string): Json | undefined {
  const text = readText(root, name);
  return text === undefined ? undefined : parseJson(name, text);
}

/** A package.json that is none of dascov's business may be as broken as it likes. */
export function readManifest(root: string, name: string): Json {
  const text = readText(root, name) ?? '';
  return /"(?:dascov|nyc|c8)"\s*:\s*[^\s"]/.test(text) ? parseJson(name, text) : {};
}

import { join } from 'node:path';
import { mkdirSync, readBytes, writeWhole } from './disk.ts';

/** A digest of the code that dascov was built from. */
declare const BUILD: string;

const DIGEST_LENGTH = 27;

function digest(parts: readonly (string | Uint8Array)[]): string {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha1');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('base64url');
}

/**
 * Returns the parts that `make` gave for these inputs, now or in an earlier run. An entry starts with a
 * digest of the rest, so a damaged one is made again, and one that cannot be stored only costs time.
 */
export function cached(folder: string, inputs: readonly string[], make: (key: string) => string[]): Buffer[] {
  const key = digest([BUILD, ...inputs]);
  const path = join(folder, key);
  const stored = readBytes(path);
  if (stored && stored.toString('latin1', 0, DIGEST_LENGTH) === digest([key, stored.subarray(DIGEST_LENGTH)])) {
    return unpack(stored.subarray(DIGEST_LENGTH));
  }
  const parts = make(key).map((text) => Buffer.from(text));
  const body = Buffer.concat([Buffer.from(`${parts.map(({ length }) => length)}\n`), ...parts]);
  try {
    mkdirSync(folder, { recursive: true });
    writeWhole(path, Buffer.concat([Buffer.from(digest([key, body])), body]));
  } catch {
    // The parts are in hand.
  }
  return parts;
}

function unpack(body: Buffer): Buffer[] {
  let at = body.indexOf('\n') + 1;
  return body
    .toString('latin1', 0, at - 1)
    .split(',')
    .map((length) => {
      at += Number(length);
      return body.subarray(at - Number(length), at);
    });
}

/** Tells istanbul's JSON under any name from the other JSON of a folder. */
import { closeSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import { decodeFile } from '../encoding.ts';

const HEAD_BYTES = 2 ** 16;

/** nyc writes a file for each process, under a random name. */
export function isOfNycProcess(path: string): boolean {
  return /^(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{32})\.json$/.test(basename(path));
}

/** A file that is blank or cannot be read may be a lost shard, so it is taken, and the reader names it. */
export function mayBeIstanbulJson(path: string): boolean {
  if (!path.endsWith('.json')) return false;
  if (isOfNycProcess(path)) return true;
  try {
    return /^\s*$|^\s*\{[\s\S]*"(?:statementMap|branchMap|fnMap)"\s*:\s*\{/.test(headOf(path));
  } catch {
    return true;
  }
}

function headOf(path: string): string {
  const descriptor = openSync(path, 'r');
  try {
    const head = Buffer.allocUnsafe(HEAD_BYTES);
    return decodeFile(head.subarray(0, readSync(descriptor, head)));
  } finally {
    closeSync(descriptor);
  }
}

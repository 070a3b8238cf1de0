/** Tells istanbul's JSON under any name from the other JSON of a folder. */
import { basename } from 'node:path';
import { headOf } from '../head.ts';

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

/** Files that many processes append to at once, a line of JSON at a time. */
import { sep } from 'node:path';
import { appendBytes, readBytes } from './disk.ts';

/** Returns whether the line could be written. */
export function appendLine(folder: string, name: string, entry: unknown): boolean {
  try {
    appendBytes(folder + sep + name, Buffer.from(`${JSON.stringify(entry)}\n`));
    return true;
  } catch {
    return false;
  }
}

/** The distinct lines. One that is no JSON is left out, unless `ifBroken` makes an entry of it. */
export function readLines<T>(folder: string, name: string, ifBroken?: (line: string) => T): T[] {
  const text = readBytes(folder + sep + name)?.toString() ?? '';
  return [...new Set(text.split('\n').filter(Boolean))].flatMap((line) => {
    try {
      return [JSON.parse(line) as T];
    } catch {
      return ifBroken ? [ifBroken(line)] : [];
    }
  });
}

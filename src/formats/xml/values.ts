/** Reads attributes. One that is needed and makes no sense is damage, and gives `undefined`. */
import { excerpt, type Log } from '../log.ts';
import { toCount, toLine } from '../numbers.ts';
import type { Attributes } from './element.ts';

const MOST_DIGITS = 9;

/** Nearly every value is a few digits, and this is several times faster than a pattern. -1 for anything else. */
function plainNumber(text: string): number {
  let value = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) ^ 0x30;
    if (digit > 9 || i === MOST_DIGITS) return -1;
    value = value * 10 + digit;
  }
  return text.length > 0 ? value : -1;
}

export function unreadable(name: string, text: string | undefined, log: Log): undefined {
  log.damaged(text === undefined ? `the attribute "${name}" is missing` : `cannot read ${name}="${excerpt(text)}"`);
}

export function countIn(name: string, text: string | undefined, log: Log): number | undefined {
  const plain = plainNumber(text ?? '');
  return plain >= 0 ? plain : (toCount(text ?? '', log.quirk) ?? unreadable(name, text, log));
}

export function lineIn(name: string, text: string | undefined, log: Log): number | undefined {
  const plain = plainNumber(text ?? '');
  const line = plain > 0 ? plain : (toLine(text ?? '') ?? unreadable(name, text, log));
  if (line === 0) log.quirk('lines numbered below 1 were left out');
  return line || undefined;
}

/** Empty where the element names no file. */
export function pathIn(attributes: Attributes, name: string, log: Log): string {
  const path = attributes[name]?.trim() ?? '';
  if (path === '') unreadable(name, attributes[name], log);
  return path;
}

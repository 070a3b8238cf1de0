/** Counts and line numbers, in the spellings that producers use. */
import { MAX_COUNT } from '../coverage/model.ts';

export const MAX_LINE_NUMBER = 2 ** 32 - 1;

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

export function toCount(text: string, quirk: (quirk: string) => void): number | undefined {
  if (!NUMBER.test(text.trim())) return undefined;
  const count = Number(text);
  if (count < 0) quirk('negative counts were read as 0');
  return count > 0 ? Math.min(Math.ceil(count), MAX_COUNT) : 0;
}

/** A line below 1 is an unknown line, 0. */
export function toLine(text: string): number | undefined {
  const line = /^\s*-?\d+\s*$/.test(text) ? Math.max(Number(text), 0) : Infinity;
  return line <= MAX_LINE_NUMBER ? line : undefined;
}

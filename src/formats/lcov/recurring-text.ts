const SLOTS = 4096;
const recent = new Array<string>(SLOTS).fill('');

/** ASCII bytes as a string. Labels such as `jump to line 5` recur, and finding one is faster than making it. */
export function recurringText(bytes: Buffer, from: number, to: number): string {
  let hash = 0;
  for (let at = from; at < to; at++) hash = (Math.imul(hash, 31) + bytes[at]) | 0;
  const slot = hash & (SLOTS - 1);
  const known = recent[slot];
  let same = known.length === to - from;
  for (let i = 0; same && i < known.length; i++) same = known.charCodeAt(i) === bytes[from + i];
  if (!same) recent[slot] = bytes.toString('latin1', from, to);
  return recent[slot];
}

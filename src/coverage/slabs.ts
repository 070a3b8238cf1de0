/** Keeps short lists of numbers in shared slabs. Fresh memory is most of what reading a large tracefile costs. */
import type { Numbers } from './model.ts';

const SLAB_LENGTH = 2 ** 17;

let slab = new Int32Array(0);
let used = 0;
let shortSlab = new Uint16Array(0);
let shortUsed = 0;

/** A copy of the first numbers, in four bytes each if they all fit. */
export function keep(source: Float64Array, length = source.length): Numbers {
  if (used + length > slab.length) {
    slab = new Int32Array(Math.max(SLAB_LENGTH, length));
    used = 0;
  }
  const [target, start] = [slab, used];
  for (let i = 0; i < length; i++) {
    const integer = source[i] | 0;
    if (integer !== source[i]) return source.slice(0, length);
    target[start + i] = integer;
  }
  used += length;
  return target.subarray(start, used);
}

/** The same for line numbers, which nearly always fit in two bytes. */
export function keepAscending(source: Float64Array, length = source.length): Numbers {
  if (source[length - 1] > 0xffff) return keep(source, length);
  if (shortUsed + length > shortSlab.length) {
    shortSlab = new Uint16Array(Math.max(SLAB_LENGTH, length));
    shortUsed = 0;
  }
  const [target, start] = [shortSlab, shortUsed];
  for (let i = 0; i < length; i++) target[start + i] = source[i];
  shortUsed += length;
  return target.subarray(start, shortUsed);
}

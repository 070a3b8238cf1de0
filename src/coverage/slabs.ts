/** Keeps short lists of numbers in shared slabs. Fresh memory is most of what reading a large tracefile costs. */
import type { Numbers } from './model.ts';

const SLAB_LENGTH = 2 ** 17;

let slab = new Int32Array(0);
let used = 0;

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

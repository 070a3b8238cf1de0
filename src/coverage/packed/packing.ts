/**
 * Numbers and text in few bytes, as records in shared slabs.
 *
 * Numbers are whole, and -1 or more. Below 2^30 one takes up to four bytes, and the low two bits of the first
 * say how many. A larger one is `ESCAPE` and a float.
 */

export interface Slab {
  bytes: Uint8Array;
  view: DataView;
}

export const SLAB_BYTES = 0x100000;
const ESCAPE = -1;
const MOST_IN_FOUR_BYTES = 0x3ffffffd;
const LONGEST_NUMBER = 12;

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export function slabOf(size: number): Slab {
  // A number is read as four bytes, however short it is.
  const buffer = new ArrayBuffer(size + 3);
  return { bytes: new Uint8Array(buffer, 0, size), view: new DataView(buffer) };
}

/** For short runs this is as fast as `set`, and makes no garbage. */
export function copyBytes(source: Slab, from: number, target: Slab, to: number, size: number): void {
  let i = 0;
  for (; i + 4 <= size; i += 4) target.view.setInt32(to + i, source.view.getInt32(from + i, true), true);
  for (; i < size; i++) target.bytes[to + i] = source.bytes[from + i];
}

export function areSameBytes(a: Slab, inA: number, b: Slab, inB: number, size: number): boolean {
  let i = 0;
  while (i + 4 <= size && a.view.getInt32(inA + i, true) === b.view.getInt32(inB + i, true)) i += 4;
  while (i < size && a.bytes[inA + i] === b.bytes[inB + i]) i++;
  return i === size;
}

/** Returns where the next number goes. */
function put(view: DataView, at: number, value: number): number {
  if (value > MOST_IN_FOUR_BYTES) {
    view.setInt32(at, ESCAPE);
    view.setFloat64(at + 4, value);
    return at + LONGEST_NUMBER;
  }
  const shifted = (value + 1) << 2;
  const extraBytes = (31 - Math.clz32(shifted | 1)) >> 3;
  view.setInt32(at, shifted | extraBytes, true);
  return at + extraBytes + 1;
}

/** Writes one record after another. A record that outgrows its slab moves to a new one. */
export class Packer {
  slab = slabOf(0);
  /** Where the open record starts, and how far it has come. */
  start = 0;
  at = 0;

  open(): void {
    this.start = this.at;
  }

  /** Leaves bytes for the caller to fill. */
  skip(size: number): void {
    this.reserve(size);
    this.at += size;
  }

  number(value: number): void {
    this.reserve(LONGEST_NUMBER);
    this.at = put(this.slab.view, this.at, value);
  }

  /** A number that may be below -1. */
  signed(value: number): void {
    this.number(value < 0 ? -2 * value - 1 : 2 * value);
  }

  /** Every `step`th value from `first` on. Returns how many are above 0. */
  column(values: Float64Array, first: number, step: number): number {
    this.reserve((values.length / step) * LONGEST_NUMBER);
    const { view } = this.slab;
    let { at } = this;
    let positive = 0;
    for (let i = first; i < values.length; i += step) {
      if (values[i] > 0) positive++;
      at = put(view, at, values[i]);
    }
    this.at = at;
    return positive;
  }

  /** Every `step`th value, as its distance from the one before. */
  ascending(values: Float64Array, step: number): void {
    this.reserve((values.length / step) * LONGEST_NUMBER);
    const { view } = this.slab;
    let { at } = this;
    for (let i = 0, last = 0; i < values.length; last = values[i], i += step) at = put(view, at, values[i] - last);
    this.at = at;
  }

  /** Takes a string, or its UTF-8. */
  text(text: string | Uint8Array): void {
    if (typeof text === 'string' && this.ascii(text)) return;
    const bytes = typeof text === 'string' ? encoder.encode(text) : text;
    this.number(bytes.length);
    this.skip(bytes.length);
    if (bytes.length > 0) this.slab.bytes.set(bytes, this.at - bytes.length);
  }

  /** Takes back a record's bytes, if nothing has been written after them. */
  reclaim(slab: Slab, start: number, end: number): void {
    if (slab === this.slab && end === this.at) this.at = start;
  }

  /** The encoder makes a buffer for each text, which takes far longer than a short name. */
  private ascii(text: string): boolean {
    this.reserve(LONGEST_NUMBER + text.length);
    const { bytes, view } = this.slab;
    let at = put(view, this.at, text.length);
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 0x7f) return false;
      bytes[at++] = code;
    }
    this.at = at;
    return true;
  }

  private reserve(size: number): void {
    if (this.at + size <= this.slab.bytes.length) return;
    const { slab, start, at } = this;
    this.slab = slabOf(Math.max(SLAB_BYTES, (at - start + size) * 2));
    this.slab.bytes.set(slab.bytes.subarray(start, at));
    this.at = at - start;
    this.start = 0;
  }
}

export class Unpacker {
  at: number;
  private readonly slab: Slab;

  constructor(slab: Slab, at: number) {
    this.slab = slab;
    this.at = at;
  }

  number(): number {
    const word = this.slab.view.getInt32(this.at, true);
    if (word === ESCAPE) {
      this.at += LONGEST_NUMBER;
      return this.slab.view.getFloat64(this.at - 8);
    }
    const unusedBits = 24 - 8 * (word & 3);
    this.at += (word & 3) + 1;
    return ((word << unusedBits) >>> (unusedBits + 2)) - 1;
  }

  signed(): number {
    const value = this.number();
    return value % 2 ? -(value + 1) / 2 : value / 2;
  }

  column(values: Float64Array, first: number, step: number): void {
    for (let i = first; i < values.length; i += step) values[i] = this.number();
  }

  ascending(values: Float64Array, step: number): void {
    for (let i = 0, last = 0; i < values.length; last = values[i], i += step) values[i] = last + this.number();
  }

  text(): string {
    const size = this.number();
    this.at += size;
    return size === 0 ? '' : decoder.decode(this.slab.bytes.subarray(this.at - size, this.at));
  }
}

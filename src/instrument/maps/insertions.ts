import type { Insertion } from '../layout/layout.ts';

/** Text to insert into a source. Add what is outside before what is inside, and the nesting comes out right. */
export class Insertions {
  private readonly offsets: number[] = [];
  private readonly texts: string[] = [];
  /** Offset and order in one number, so that sorting needs no comparison function. */
  private readonly keys: number[] = [];

  /** Text that belongs to what starts at the offset. Returns a handle for `extend`. */
  open(at: number, text: string): number {
    return this.add(at, text, 1);
  }

  /** Text that belongs to what ends at the offset. It comes before all that opens there, the innermost first. */
  close(at: number, text: string): void {
    this.add(at, text, -1);
  }

  extend(handle: number, text: string): void {
    this.texts[handle] += text;
  }

  apply(source: string): { code: string; insertions(): Insertion[] } {
    const order = Float64Array.from(this.keys).sort();
    const parts: string[] = [];
    let copied = 0;
    for (let i = 0; i < order.length; i++) {
      const index = indexOf(order[i]);
      parts.push(source.slice(copied, this.offsets[index]), this.texts[index]);
      copied = this.offsets[index];
    }
    parts.push(source.slice(copied));
    const insertions = (): Insertion[] =>
      Array.from(order, (key) => ({ at: this.offsets[indexOf(key)], text: this.texts[indexOf(key)] }));
    return { code: parts.join(''), insertions };
  }

  private add(at: number, text: string, direction: 1 | -1): number {
    const count = this.texts.push(text);
    if (count >= HALF) throw new RangeError('it needs too many counters');
    this.offsets.push(at);
    this.keys.push(at * 2 * HALF + HALF + direction * count);
    return count - 1;
  }
}

/** Leaves 29 of a number's 53 bits for the offset, which is as long as a string gets. */
const HALF = 2 ** 23;

function indexOf(key: number): number {
  return Math.abs((key % (2 * HALF)) - HALF) - 1;
}

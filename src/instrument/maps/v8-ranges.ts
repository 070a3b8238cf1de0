/**
 * Turns what V8 has counted in instrumented code into what it would have counted without the counters.
 *
 *     if (x) {;c(0);a()}else{c(1)} b()     V8 has a range for each arm, and one for what follows.
 *     if (x) {a()} b()                     The `else` has no length here, and the other two move left.
 */
import { countUpTo } from '../../basics/search.ts';
import { skipTrivia } from '../syntax/positions.ts';

export interface V8Range {
  startOffset: number;
  endOffset: number;
  count: number;
}

/** The first range is the whole function. The others are its blocks, each before those that it holds. */
export interface V8Function {
  functionName: string;
  ranges: V8Range[];
}

export interface InsertedSpan {
  start: number;
  end: number;
}

/** Conditions assign to variables, which V8 takes into the name that it guesses for an anonymous function. */
const COUNTER_VARIABLE = /\.?(?:cov)?\$dc[\w$]{10}\$[vt]/g;

export class V8Ranges {
  /** The code without what was inserted. */
  readonly text: string;
  private readonly code: string;
  private readonly spans: readonly InsertedSpan[];
  private readonly starts: number[];
  /** For each span, the length of all that come before it. */
  private readonly shifts = [0];

  constructor(code: string, spans: readonly InsertedSpan[]) {
    this.code = code;
    this.spans = spans;
    this.starts = spans.map(({ start }) => start);
    for (const [i, { start, end }] of spans.entries()) this.shifts.push(this.shifts[i] + end - start);
    this.text = [...this.starts, code.length].map((start, i) => code.slice(spans[i - 1]?.end ?? 0, start)).join('');
  }

  /** Functions that lie wholly in inserted text are left out. */
  restore<F extends V8Function>(functions: readonly F[]): F[] {
    return functions.flatMap((fn) => {
      const [whole, ...blocks] = fn.ranges;
      const functionName = fn.functionName.replace(COUNTER_VARIABLE, '');
      const moved = this.move(whole);
      const isInserted = moved.startOffset === moved.endOffset && whole.startOffset > 0;
      return isInserted ? [] : { ...fn, functionName, ranges: this.restoreBlocks(moved, blocks) };
    });
  }

  private restoreBlocks(whole: V8Range, blocks: readonly V8Range[]): V8Range[] {
    const kept = [whole];
    let previous: { block: V8Range; range: V8Range } | undefined;
    let hasDropped = false;
    for (const block of blocks) {
      const range = { ...this.move(block), endOffset: this.uncutEnd(block) };
      hasDropped ||= range.startOffset >= range.endOffset;
      if (range.startOffset >= range.endOffset) continue;
      // V8 makes one range of two that touch and have the same count, if the first holds no other.
      const wasApart = previous && (hasDropped || previous.block.endOffset < block.startOffset);
      if (previous && wasApart && this.joins(previous.range, range, kept)) previous.range.endOffset = range.endOffset;
      else kept.push(range);
      hasDropped = false;
      previous = { block, range: kept[kept.length - 1] };
    }
    return kept;
  }

  private joins(first: V8Range, second: V8Range, kept: readonly V8Range[]): boolean {
    if (first.endOffset !== second.startOffset || first.count !== second.count) return false;
    const parent = kept.findLast((range) => range !== first && range.endOffset >= first.endOffset);
    return !parent || parent.endOffset >= second.endOffset;
  }

  /**
   * What follows a statement is a range up to the next block. The counters of a condition have blocks of their own,
   * which end it before the `&&`, `||` or `?.` that would have.
   */
  private uncutEnd({ startOffset, endOffset }: V8Range): number {
    const span = this.spanAround(endOffset);
    if (!span || startOffset >= span.start || !this.code.slice(span.start, span.end).includes(','))
      return this.offset(endOffset);
    const { text } = this;
    let at = skipTrivia(text, this.offset(endOffset));
    while (text[at] === ')') at = skipTrivia(text, at + 1);
    return at;
  }

  private spanAround(offset: number): InsertedSpan | undefined {
    const span = this.spans[countUpTo(this.starts, offset - 1) - 1];
    return span && offset < span.end ? span : undefined;
  }

  private move(range: V8Range): V8Range {
    return { ...range, startOffset: this.offset(range.startOffset), endOffset: this.offset(range.endOffset) };
  }

  private offset(offset: number): number {
    const count = countUpTo(this.starts, offset);
    return Math.max(offset, this.spans[count - 1]?.end ?? 0) - this.shifts[count];
  }
}

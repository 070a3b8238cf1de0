/** Reads the plain forms of the commonest records straight from the bytes. They are nearly all of any tracefile. */
import { NOT_EVALUATED } from '../../coverage/branches.ts';
import { digest } from './checksums.ts';
import { recurringText } from './recurring-text.ts';
import type { LcovMeasure, Section } from './section.ts';

const NEWLINE = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const COMMA = 0x2c;
const DASH = 0x2d;
const ZERO = 0x30;
const COLON = 0x3a;

/** A record's first three bytes, as one number. */
const DA = 0x44413a;
const BRD = 0x425244;
const FN = 0x464e3a;
const FND = 0x464e44;
const LF = 0x4c463a;
const LH = 0x4c483a;
const FNF = 0x464e46;
const FNH = 0x464e48;
const BRF = 0x425246;
const BRH = 0x425248;
/** `A:`, which follows `BRD` and `FND`. */
const A = 0x41;

const NOT_PLAIN = -1;
const MOST_DIGITS = 9;

/** Every method is given whole lines: a newline stops each scan. It returns where the next line starts. */
export class PlainRecords {
  /** How many lines the last call of `read` took. */
  lines = 0;
  private readonly section: Section;
  /** What `number` read last. */
  private value = 0;

  constructor(section: Section) {
    this.section = section;
  }

  /** Stops at the first line that is anything else, and changes nothing for it. */
  read(bytes: Buffer, start: number, end: number): number {
    this.lines = 0;
    for (let at = start; ; this.lines++) {
      at = this.lineRecords(bytes, at, end);
      if (at + 3 >= end) return at;
      const tag = tagAt(bytes, at);
      let next: number;
      if (tag === DA) next = this.lineWithChecksum(bytes, at + 3);
      else if (tag === BRD) next = this.branch(bytes, afterDa(bytes, at));
      else if (tag === FN) next = this.function(bytes, at + 3);
      else if (tag === FND) next = this.calls(bytes, afterDa(bytes, at));
      else next = this.total(bytes, at, tag);
      if (next === NOT_PLAIN) return at;
      at = next;
    }
  }

  /** Any number of `DA:3,1`. Most records are these, so they get a tight loop of their own. */
  private lineRecords(bytes: Buffer, start: number, end: number): number {
    const { lines } = this.section;
    let at = start;
    while (at + 3 < end && tagAt(bytes, at) === DA) {
      let comma = at + 3;
      let line = 0;
      for (let digit = bytes[comma] ^ ZERO; digit <= 9; digit = bytes[++comma] ^ ZERO) line = (line * 10 + digit) | 0;
      if (bytes[comma] !== COMMA || line === 0 || comma - at - 3 > MOST_DIGITS) break;
      let last = comma + 1;
      let count = 0;
      for (let digit = bytes[last] ^ ZERO; digit <= 9; digit = bytes[++last] ^ ZERO) count = (count * 10 + digit) | 0;
      const next = lineAfter(bytes, last);
      if (next === NOT_PLAIN || last === comma + 1 || last - comma - 1 > MOST_DIGITS) break;
      lines.add(line, count);
      this.lines++;
      at = next;
    }
    return at;
  }

  /** Reads digits into `value`. Returns where they end. */
  private number(bytes: Buffer, start: number): number {
    let at = start;
    let value = 0;
    for (let digit = bytes[at] ^ ZERO; digit <= 9; digit = bytes[++at] ^ ZERO) value = (value * 10 + digit) | 0;
    this.value = value;
    return at === start || at - start > MOST_DIGITS ? NOT_PLAIN : at;
  }

  /** Reads a number and its comma. Returns where the next field starts. */
  private field(bytes: Buffer, start: number): number {
    const end = start === NOT_PLAIN ? NOT_PLAIN : this.number(bytes, start);
    return end !== NOT_PLAIN && bytes[end] === COMMA ? end + 1 : NOT_PLAIN;
  }

  /** `DA:3,1,kAFQmDzST7DWlj99KOF/cg` */
  private lineWithChecksum(bytes: Buffer, start: number): number {
    let from = this.field(bytes, start);
    const line = this.value;
    from = this.field(bytes, from);
    if (from === NOT_PLAIN || line === 0) return NOT_PLAIN;
    let to = from;
    while (bytes[to] > SPACE && bytes[to] < 0x80 && bytes[to] !== COLON) to++;
    const next = to > from ? lineAfter(bytes, to) : NOT_PLAIN;
    if (next === NOT_PLAIN) return NOT_PLAIN;
    this.section.lines.add(line, this.value);
    this.section.lines.addChecksum(digest(bytes, from, to));
    return next;
  }

  /** `BRDA:3,0,1,7` and `BRDA:3,0,1,-` */
  private branch(bytes: Buffer, start: number): number {
    let at = this.field(bytes, start);
    const line = this.value;
    at = this.field(bytes, at);
    const block = this.value;
    if (at === NOT_PLAIN) return NOT_PLAIN;
    if ((bytes[at] ^ ZERO) > 9) return this.namedBranch(bytes, at, line, block);
    at = this.field(bytes, at);
    const arm = this.value;
    if (at === NOT_PLAIN) return NOT_PLAIN;
    const dash = bytes[at] === DASH;
    const next = lineAfter(bytes, dash ? at + 1 : this.number(bytes, at));
    if (next !== NOT_PLAIN) this.section.branches.add(line, block, arm, dash ? NOT_EVALUATED : this.value);
    return next;
  }

  /** From the third field of `BRDA:3,0,jump to line 5,1`. */
  private namedBranch(bytes: Buffer, from: number, line: number, block: number): number {
    let to = from;
    while (bytes[to] !== COMMA && ((bytes[to] - SPACE) & 0xff) < 0x60) to++;
    if (bytes[to] !== COMMA || bytes[from] === SPACE || bytes[to - 1] === SPACE) return NOT_PLAIN;
    const dash = bytes[to + 1] === DASH;
    const next = lineAfter(bytes, dash ? to + 2 : this.number(bytes, to + 1));
    const taken = dash ? NOT_EVALUATED : this.value;
    if (next !== NOT_PLAIN) this.section.branches.addArm({ line, block, arm: recurringText(bytes, from, to), taken });
    return next;
  }

  /** `FN:3,name` and `FN:3,9,name` */
  private function(bytes: Buffer, start: number): number {
    let from = this.field(bytes, start);
    const line = this.value;
    const hasEnd = from !== NOT_PLAIN && (bytes[from] ^ ZERO) <= 9;
    if (hasEnd) from = this.field(bytes, from);
    const to = endOfName(bytes, from);
    const next = lineAfter(bytes, to);
    if (next !== NOT_PLAIN) this.section.declareAscii(bytes, from, to, line, hasEnd ? this.value : 0);
    return next;
  }

  /** `FNDA:7,name` */
  private calls(bytes: Buffer, start: number): number {
    const from = this.field(bytes, start);
    const to = endOfName(bytes, from);
    const next = lineAfter(bytes, to);
    if (next !== NOT_PLAIN) this.section.countAscii(bytes, from, to, this.value);
    return next;
  }

  /** `LF:9`, `FNH:2`, `BRF:4` and their like. */
  private total(bytes: Buffer, start: number, tag: number): number {
    const measure = measureOf(tag);
    const colon = start + (measure === 'lines' ? 2 : 3);
    if (!measure || bytes[colon] !== COLON) return NOT_PLAIN;
    const next = lineAfter(bytes, this.number(bytes, colon + 1));
    const part = tag === LF || tag === FNF || tag === BRF ? 'found' : 'hit';
    if (next !== NOT_PLAIN) this.section.state(measure, part, this.value);
    return next;
  }
}

function tagAt(bytes: Buffer, at: number): number {
  return (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
}

function measureOf(tag: number): LcovMeasure | undefined {
  if (tag === LF || tag === LH) return 'lines';
  if (tag === FNF || tag === FNH) return 'functions';
  return tag === BRF || tag === BRH ? 'branches' : undefined;
}

/** Where the fields of a `BRDA` or `FNDA` start. */
function afterDa(bytes: Buffer, start: number): number {
  return bytes[start + 3] === A && bytes[start + 4] === COLON ? start + 5 : NOT_PLAIN;
}

/** A plain name is printable ASCII, with no space at either end. */
function endOfName(bytes: Buffer, from: number): number {
  if (from === NOT_PLAIN) return NOT_PLAIN;
  let to = from;
  while (((bytes[to] - SPACE) & 0xff) < 0x60) to++;
  return to === from || bytes[from] === SPACE || bytes[to - 1] === SPACE ? NOT_PLAIN : to;
}

/** Where the next line starts, if this one ends at `at`. */
function lineAfter(bytes: Buffer, at: number): number {
  if (at === NOT_PLAIN) return NOT_PLAIN;
  if (bytes[at] === NEWLINE) return at + 1;
  return bytes[at] === RETURN && bytes[at + 1] === NEWLINE ? at + 2 : NOT_PLAIN;
}

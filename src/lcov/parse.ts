import { stripVTControlCharacters } from 'node:util';
import { NOT_EVALUATED } from '../coverage/branches.ts';
import { type Findings, InputError, listSome } from '../coverage/messages.ts';
import type { FileCoverage } from '../coverage/model.ts';
import { decodeText } from './encoding.ts';
import { RECORDS } from './records.ts';
import { Section } from './section.ts';

const MAX_LINE_BYTES = 16 * 2 ** 20;
const MAX_DAMAGE_SHOWN = 10;

const [NEWLINE, RETURN, SPACE, COMMA, DASH, ZERO, COLON] = Buffer.from('\n\r ,-0:');
const [A, B, D, F, H, L, N, R] = Buffer.from('ABDFHLNR');
const NOT_PLAIN = -1;

/**
 * Reads a tracefile from chunks of bytes. The plain forms of the commonest records are read straight
 * from the bytes; every other line becomes a string and goes to `RECORDS`.
 */
export class TracefileParser {
  sections = 0;
  private readonly name: string;
  private readonly onSection: (file: FileCoverage) => void;
  private readonly section = new Section();
  /** The `SF` of the open section. */
  private path: string | undefined;
  private lineNumber = 0;
  private unfinished: Buffer[] = [];
  private unfinishedBytes = 0;
  /** What `number` read last. */
  private value = 0;
  private readonly quirks = new Map<string, { firstLine: number; count: number }>();
  private readonly unknownTags = new Set<string>();
  private readonly damage: string[] = [];
  private damagedLines = 0;

  constructor(name: string, onSection: (file: FileCoverage) => void) {
    this.name = name;
    this.onSection = onSection;
  }

  /** The chunk is not kept, so its memory may be used again. */
  push(chunk: Buffer): void {
    const end = chunk.lastIndexOf(NEWLINE) + 1;
    let start = 0;
    if (end > 0 && this.unfinishedBytes > 0) {
      start = chunk.indexOf(NEWLINE) + 1;
      const line = Buffer.concat([...this.unfinished, chunk.subarray(0, start)]);
      this.unfinished = [];
      this.unfinishedBytes = 0;
      this.readLines(line, 0, line.length);
    }
    this.readLines(chunk, start, end);
    if (end === chunk.length) return;
    this.unfinished.push(Buffer.from(chunk.subarray(end)));
    this.unfinishedBytes += chunk.length - end;
    if (this.unfinishedBytes > MAX_LINE_BYTES) {
      throw new InputError(`${this.name}:${this.lineNumber + 1}: a line is over the limit of 16 MiB; is this LCOV?`);
    }
  }

  /** `cutShort` says why the bytes ended early, where that is known. */
  end(cutShort?: string): Findings {
    if (this.unfinishedBytes > 0) this.push(Buffer.of(NEWLINE));
    if (cutShort) this.damaged(cutShort);
    else if (this.path !== undefined) this.damaged(`the file is cut short: ${this.path} has no end_of_record`);
    this.closeSection();

    const warnings = [...this.quirks].map(
      ([quirk, { firstLine, count }]) => `${this.name}:${firstLine}: ${quirk} (${count} in all)`,
    );
    if (this.unknownTags.size > 0) {
      warnings.push(`${this.name}: MC/DC and unknown records were passed over: ${listSome([...this.unknownTags])}`);
    }
    const unlisted = this.damagedLines - this.damage.length;
    return {
      warnings,
      damage: unlisted ? [...this.damage, `${this.name}: ${unlisted} more damaged lines`] : this.damage,
    };
  }

  /** Reads whole lines: the byte before `end` is a newline, which stops every scan. */
  private readLines(bytes: Buffer, start: number, end: number): void {
    let at = start;
    while (at < end) {
      this.lineNumber++;
      let next = NOT_PLAIN;
      if (this.path !== undefined) {
        const first = bytes[at];
        if (first === D) next = this.plainLine(bytes, at);
        else if (first === B) next = this.plainBranch(bytes, at);
        else if (first === F && bytes[at + 1] === N) next = this.plainFunction(bytes, at);
        if (next === NOT_PLAIN) next = this.plainTotal(bytes, at);
      }
      if (next === NOT_PLAIN) {
        next = bytes.indexOf(NEWLINE, at) + 1;
        this.readText(decodeText(bytes, at, next - 1));
      }
      at = next;
    }
  }

  /** Reads up to nine digits into `value`. Returns where they end. */
  private number(bytes: Buffer, start: number): number {
    let at = start;
    let value = 0;
    for (let digit = bytes[at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) {
      value = (value * 10 + digit) | 0;
    }
    this.value = value;
    return at === start || at - start > 9 ? NOT_PLAIN : at;
  }

  /** Reads a number and its comma. Returns where the next field starts. */
  private field(bytes: Buffer, start: number): number {
    const end = start === NOT_PLAIN ? NOT_PLAIN : this.number(bytes, start);
    return end !== NOT_PLAIN && bytes[end] === COMMA ? end + 1 : NOT_PLAIN;
  }

  /** `DA:3,1` */
  private plainLine(bytes: Buffer, start: number): number {
    if (bytes[start + 1] !== A || bytes[start + 2] !== COLON) return NOT_PLAIN;
    const at = this.field(bytes, start + 3);
    const line = this.value;
    if (at === NOT_PLAIN || line === 0) return NOT_PLAIN;
    const next = lineAfter(bytes, this.number(bytes, at));
    if (next !== NOT_PLAIN) this.section.lines.add(line, this.value);
    return next;
  }

  /** `BRDA:3,0,1,7` and `BRDA:3,0,1,-` */
  private plainBranch(bytes: Buffer, start: number): number {
    if (bytes[start + 1] !== R || !spellsDa(bytes, start + 2)) return NOT_PLAIN;
    let at = this.field(bytes, start + 5);
    const line = this.value;
    at = this.field(bytes, at);
    const block = this.value;
    at = this.field(bytes, at);
    const arm = this.value;
    if (at === NOT_PLAIN) return NOT_PLAIN;
    const dash = bytes[at] === DASH;
    const next = lineAfter(bytes, dash ? at + 1 : this.number(bytes, at));
    if (next !== NOT_PLAIN) this.section.branches.add(line, block, arm, dash ? NOT_EVALUATED : this.value);
    return next;
  }

  /** `FN:3,name`, `FN:3,9,name` and `FNDA:7,name`, with a name of printable ASCII. */
  private plainFunction(bytes: Buffer, start: number): number {
    const declares = bytes[start + 2] === COLON;
    if (!declares && !spellsDa(bytes, start + 2)) return NOT_PLAIN;
    let from = this.field(bytes, start + (declares ? 3 : 5));
    const first = this.value;
    if (from === NOT_PLAIN) return NOT_PLAIN;
    let endLine = 0;
    if (declares && bytes[from] >= ZERO && bytes[from] < COLON) {
      from = this.field(bytes, from);
      endLine = this.value;
      if (from === NOT_PLAIN) return NOT_PLAIN;
    }
    let to = from;
    while (bytes[to] >= SPACE && bytes[to] < 0x80) to++;
    const next = lineAfter(bytes, to);
    if (next === NOT_PLAIN || to === from || bytes[from] === SPACE || bytes[to - 1] === SPACE) return NOT_PLAIN;
    const { section } = this;
    if (declares) {
      if (!section.declarePlain(bytes, from, to, first, endLine))
        section.declareFunction(bytes.toString('latin1', from, to), first, endLine);
    } else if (!section.countPlain(bytes, from, to, first))
      section.countFunction(bytes.toString('latin1', from, to), first);
    return next;
  }

  /** `LF:9`, `FNH:2`, `BRF:4` and their like. */
  private plainTotal(bytes: Buffer, start: number): number {
    const [first, second] = [bytes[start], bytes[start + 1]];
    const measure =
      first === L ? 'lines' : first === F && second === N ? 'functions' : first === B && second === R && 'branches';
    const at = start + (first === L ? 1 : 2);
    if (!measure || (bytes[at] !== F && bytes[at] !== H) || bytes[at + 1] !== COLON) return NOT_PLAIN;
    const next = lineAfter(bytes, this.number(bytes, at + 2));
    if (next !== NOT_PLAIN) this.section.state(measure, bytes[at] === F ? 'found' : 'hit', this.value);
    return next;
  }

  private readText(raw: string): void {
    let text = raw.trim();
    // A file without a final newline runs into the one that was joined on to it.
    while (text.startsWith('end_of_record')) {
      this.closeSection();
      text = text.slice('end_of_record'.length).trimStart();
    }
    if (text[0] === '\x1b') text = stripVTControlCharacters(text).trim();
    if (text === '' || text[0] === '#') return;

    const colon = text.indexOf(':');
    const tag = colon < 0 ? '' : text.slice(0, colon);
    const fields = text.slice(colon + 1);
    const read = RECORDS.get(tag);
    if (tag === 'SF' || tag === 'KF') this.openSection(fields.trimStart());
    else if (tag === 'TN' || tag === 'VER') return;
    else if (this.path === undefined) {
      if (read && /^\d+,/.test(fields)) this.damaged(`a record stands outside any section: ${excerpt(text)}`);
    } else if (!read && /^[A-Z][A-Z\d_]*$/.test(tag) && !/^(?:DA|BRDA|FN|FNDA)?(?:SF|DA|TN)$/.test(tag)) {
      if (this.unknownTags.size < 100) this.unknownTags.add(excerpt(tag));
    } else if (!read?.(fields, this.section, this.quirk)) this.damaged(`cannot read this record: ${excerpt(text)}`);
  }

  private openSection(path: string): void {
    if (this.path !== undefined)
      this.damaged(`the section before this one is cut short: ${this.path} has no end_of_record`);
    this.closeSection();
    if (path === '') this.damaged('SF names no file, so its section is left out');
    this.path = path;
  }

  private closeSection(): void {
    if (this.path === undefined) return;
    const file = this.section.take(this.path);
    this.path = undefined;
    this.sections++;
    if (file.path !== '') this.onSection(file);
  }

  private readonly quirk = (quirk: string): void => {
    const seen = this.quirks.get(quirk) ?? { firstLine: this.lineNumber, count: 0 };
    seen.count++;
    this.quirks.set(quirk, seen);
  };

  private damaged(problem: string): void {
    if (this.damagedLines++ < MAX_DAMAGE_SHOWN) this.damage.push(`${this.name}:${this.lineNumber}: ${problem}`);
  }
}

/** Where the next line starts, if this one ends at `at`. */
function lineAfter(bytes: Buffer, at: number): number {
  if (at === NOT_PLAIN) return NOT_PLAIN;
  if (bytes[at] === NEWLINE) return at + 1;
  return bytes[at] === RETURN && bytes[at + 1] === NEWLINE ? at + 2 : NOT_PLAIN;
}

function spellsDa(bytes: Buffer, at: number): boolean {
  return bytes[at] === D && bytes[at + 1] === A && bytes[at + 2] === COLON;
}

function excerpt(text: string): string {
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

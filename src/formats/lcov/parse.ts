import { stripVTControlCharacters } from 'node:util';
import { type Findings, InputError, listSome } from '../../basics/messages.ts';
import type { PackedFile } from '../../coverage/packed/file.ts';
import { decodeText, seemsOfAnotherCodePage } from '../encoding.ts';
import { PlainRecords } from './plain-records.ts';
import { RECORDS } from './records.ts';
import { Section } from './section.ts';

const MAX_LINE_BYTES = 16 * 2 ** 20;
const MAX_DAMAGE_SHOWN = 10;

const NEWLINE = 0x0a;
const END = 'end_of_record';
const NO_TEST_NAME = 'TN:';
const NAME_BEYOND_ASCII = /^(?:SF|FNA?):.*[^\0-~]/;

/** Reads a tracefile from chunks of bytes. A line that `PlainRecords` does not take becomes a string. */
export class TracefileParser {
  sections = 0;
  private readonly name: string;
  private readonly onSection: (file: PackedFile) => void;
  private readonly section = new Section();
  private readonly plain = new PlainRecords(this.section);
  /** The `SF` of the open section. */
  private path: string | undefined;
  private lineNumber = 0;
  private unfinished: Buffer[] = [];
  private unfinishedBytes = 0;
  private readonly quirks = new Map<string, { firstLine: number; count: number }>();
  private readonly unknownTags = new Set<string>();
  private readonly damage: string[] = [];
  private damagedLines = 0;

  constructor(name: string, onSection: (file: PackedFile) => void) {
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

  /** Reads whole lines: the byte before `end` is a newline. */
  private readLines(bytes: Buffer, start: number, end: number): void {
    for (let at = start; at < end; ) {
      if (this.path !== undefined) {
        at = this.plain.read(bytes, at, end);
        this.lineNumber += this.plain.lines;
        if (at === end) return;
      }
      let newline = at;
      while (bytes[newline] !== NEWLINE) newline++;
      this.lineNumber++;
      if (spells(bytes, at, newline, END)) this.closeSection();
      else if (!spells(bytes, at, newline, NO_TEST_NAME)) this.readLine(bytes, at, newline);
      at = newline + 1;
    }
  }

  private readLine(bytes: Buffer, start: number, end: number): void {
    const text = decodeText(bytes, start, end);
    if (NAME_BEYOND_ASCII.test(text) && seemsOfAnotherCodePage(bytes.subarray(start, end)))
      this.quirk('names were read as Windows-1252, but seem to be in another code page; convert the file to UTF-8');
    this.readText(text);
  }

  private readText(raw: string): void {
    let text = raw.trim();
    // A file without a final newline runs into the one that was joined on to it.
    while (text.startsWith(END)) {
      this.closeSection();
      text = text.slice(END.length).trimStart();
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

function spells(bytes: Buffer, start: number, end: number, text: string): boolean {
  if (end - start !== text.length) return false;
  for (let i = 0; i < text.length; i++) if (bytes[start + i] !== text.charCodeAt(i)) return false;
  return true;
}

function excerpt(text: string): string {
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

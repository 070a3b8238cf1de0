import { stripVTControlCharacters } from 'node:util';
import { ANOTHER_CODE_PAGE, decodeText, seemsOfAnotherCodePage } from '../../basics/encoding.ts';
import { listSome } from '../../basics/messages.ts';
import type { PackedFile } from '../../coverage/packed/file.ts';
import { type Problem, warning } from '../../problems/problem.ts';
import { excerpt, Log } from '../log.ts';
import { NEWLINE, WholeLines } from '../whole-lines.ts';
import { PlainRecords } from './plain-records.ts';
import { RECORDS } from './records.ts';
import { Section } from './section.ts';

const END = 'end_of_record';
const PATH = 'SF:';
const TEST_NAME = 'TN:';
const RETURN = 0x0d;
const OTHER_FORMAT =
  /^(?:<\?xml[^>]*>)?(?:<!DOCTYPE[^>]*>)?<(?:coverage[\s>]|report\s+name=)|^mode: (?:set|count|atomic)$/;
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
  private readonly log: Log;
  private readonly lines: WholeLines;
  private readonly unknownTags = new Set<string>();

  constructor(name: string, onSection: (file: PackedFile) => void) {
    this.name = name;
    this.onSection = onSection;
    this.log = new Log(name, () => this.lineNumber);
    this.lines = new WholeLines(
      (bytes, start, end) => this.readLines(bytes, start, end),
      () => `${name}:${this.lineNumber + 1}`,
    );
  }

  /** The chunk is not kept, so its memory may be used again. */
  push(chunk: Buffer): void {
    this.lines.push(chunk);
  }

  /** `cutShort` says why the bytes ended early, where that is known. */
  end(cutShort?: string): Problem[] {
    this.lines.end();
    if (cutShort) this.log.damaged(cutShort);
    else if (this.path !== undefined) this.log.damaged(`the file is cut short: ${this.path} has no end_of_record`);
    this.closeSection();

    const problems = this.log.problems();
    if (this.unknownTags.size > 0) {
      problems.push(warning(`${this.name}: unknown records were passed over: ${listSome([...this.unknownTags])}`));
    }
    return problems;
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
      let bits = 0;
      while (bytes[newline] !== NEWLINE) bits |= bytes[newline++];
      this.lineNumber++;
      const last = newline > at && bytes[newline - 1] === RETURN ? newline - 1 : newline;
      if (bits >= 0x80) this.readLine(bytes, at, newline);
      else if (last - at === END.length && starts(bytes, at, END)) this.closeSection();
      else if (starts(bytes, at, PATH)) this.openSection(bytes.toString('latin1', at + PATH.length, last).trim());
      else if (!starts(bytes, at, TEST_NAME)) this.readText(bytes.toString('latin1', at, last));
      at = newline + 1;
    }
  }

  private readLine(bytes: Buffer, start: number, end: number): void {
    const text = decodeText(bytes, start, end);
    if (NAME_BEYOND_ASCII.test(text) && seemsOfAnotherCodePage(bytes.subarray(start, end)))
      this.log.quirk(ANOTHER_CODE_PAGE);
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
      if (read && /^\d+,/.test(fields)) this.log.damaged(`a record stands outside any section: ${excerpt(text)}`);
      else if (OTHER_FORMAT.test(text))
        this.log.damaged('another format is joined to the LCOV, and is left out. Pass each as a file');
    } else if (!read && /^[A-Z][A-Z\d_]*$/.test(tag) && !/^(?:DA|BRDA|FN|FNDA)?(?:SF|DA|TN)$/.test(tag)) {
      if (this.unknownTags.size < 100) this.unknownTags.add(excerpt(tag));
    } else if (!read?.(fields, this.section, this.log.quirk))
      this.log.damaged(`cannot read this record: ${excerpt(text)}`);
  }

  private openSection(path: string): void {
    if (this.path !== undefined)
      this.log.damaged(`the section before this one is cut short: ${this.path} has no end_of_record`);
    this.closeSection();
    if (path === '') this.log.damaged('SF names no file, so its section is left out');
    this.path = path;
  }

  private closeSection(): void {
    if (this.path === undefined) return;
    const file = this.section.take(this.path, this.log.quirk);
    this.path = undefined;
    this.sections++;
    if (file.path !== '') this.onSection(file);
  }
}

function starts(bytes: Buffer, start: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[start + i] !== text.charCodeAt(i)) return false;
  return true;
}

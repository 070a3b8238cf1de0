import { decodeText } from '../../basics/encoding.ts';
import { InputError } from '../../basics/messages.ts';

/** A JavaScript string holds no more. */
const MAX_MEMBER_BYTES = 500 * 2 ** 20;

const [QUOTE, BACKSLASH, COMMA, OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = Buffer.from('"\\,{}[]');

/** Parses a JSON object one member at a time, so that a large one is never held whole. */
export class JsonMembers {
  /** Whether the object has ended. */
  ended = false;
  private readonly name: string;
  private readonly onMember: (key: string, value: unknown) => void;
  private depth = 0;
  private inString = false;
  private escaped = false;
  private unfinished: Buffer[] = [];
  private unfinishedBytes = 0;

  constructor(name: string, onMember: (key: string, value: unknown) => void) {
    this.name = name;
    this.onMember = onMember;
  }

  /** Returns what comes after the object. The chunk is not kept. */
  push(chunk: Buffer): Buffer {
    let start = 0;
    for (let at = this.nextBoundary(chunk, 0); at < chunk.length; at = this.nextBoundary(chunk, start)) {
      if (chunk[at] !== OPEN_BRACE) this.parse(chunk.subarray(start, at));
      start = at + 1;
      this.ended = this.depth === 0;
      if (this.ended) return chunk.subarray(start);
    }
    if (this.depth > 0) {
      this.unfinished.push(Buffer.from(chunk.subarray(start)));
      this.unfinishedBytes += chunk.length - start;
    }
    if (this.unfinishedBytes > MAX_MEMBER_BYTES)
      throw new InputError(`${this.name} has an entry over the limit of 500 MiB. Pass LCOV`);
    return Buffer.alloc(0);
  }

  /** The offset of the next brace or comma of the outermost object, or the chunk's length. */
  private nextBoundary(chunk: Buffer, from: number): number {
    let { depth, inString } = this;
    let at = this.escaped ? from + 1 : from;
    for (; at < chunk.length; at++) {
      const byte = chunk[at];
      if (inString) {
        if (byte === QUOTE) inString = false;
        else if (byte === BACKSLASH) at++;
      } else if (byte === QUOTE) inString = true;
      else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
        if (++depth === 1) break;
      } else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET ? --depth === 0 : byte === COMMA && depth === 1) break;
    }
    Object.assign(this, { depth, inString, escaped: at > chunk.length });
    return Math.min(at, chunk.length);
  }

  private parse(end: Buffer): void {
    const text = decodeText(this.unfinished.length > 0 ? Buffer.concat([...this.unfinished, end]) : end);
    this.unfinished = [];
    this.unfinishedBytes = 0;
    let member: object;
    try {
      member = JSON.parse(`{${text}}`);
    } catch (error) {
      const reason = (error as Error).message.replace(/ in JSON at position.*/, '');
      throw new InputError(
        `${this.name} is damaged JSON, in the entry that starts ${text.trim().slice(0, 60)}: ${reason}`,
      );
    }
    for (const [key, value] of Object.entries(member)) this.onMember(key, value);
  }
}

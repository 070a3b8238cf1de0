import { ANOTHER_CODE_PAGE, decodeText, seemsOfAnotherCodePage } from '../../basics/encoding.ts';
import { linesFrom } from '../../coverage/lines.ts';
import { addCounts, type Lines } from '../../coverage/model.ts';
import { PackedFile } from '../../coverage/packed/file.ts';
import type { Problem } from '../../problems/problem.ts';
import { excerpt, Log } from '../log.ts';
import type { Origin } from '../origin.ts';
import { Allowance, conclude, type Reader, type SectionListener } from '../reader.ts';
import { WholeLines } from '../whole-lines.ts';

const ORIGIN: Origin = { format: 'go', sources: [] };
const MODE = /^mode: *(set|count|atomic)$/;
/** What follows the path's colon: `3.14,5.2 1 7` is from line 3 to line 5, with one statement, run 7 times. */
const BLOCK = /^(\d{1,9})\.(\d{1,9}),(\d{1,9})\.(\d{1,9})\s+(\d+)\s+(\d+)$/;

interface Block {
  first: number;
  last: number;
  count: number;
}

/** Blocks come in any order, and again for each package's tests, so the files are handed on at the end. */
export class GoReader implements Reader {
  private readonly onSection: SectionListener;
  private readonly log: Log;
  private readonly allowance: Allowance;
  private readonly lines: WholeLines;
  /** By path, then by position. */
  private readonly files = new Map<string, Map<string, Block>>();
  private lineNumber = 0;
  private hasCounts = false;

  constructor(name: string, onSection: SectionListener) {
    this.onSection = onSection;
    this.log = new Log(name, () => this.lineNumber);
    this.allowance = new Allowance(this.log);
    this.lines = new WholeLines(
      (bytes, start, end) => this.readLines(bytes, start, end),
      () => `${name}:${this.lineNumber + 1}`,
    );
  }

  push(chunk: Buffer): void {
    this.lines.push(chunk);
  }

  end(cutShort: string | undefined): Problem[] {
    this.lines.end();
    if (cutShort) this.log.damaged(cutShort);
    for (const [path, blocks] of this.files) {
      this.onSection(new PackedFile(path, { lines: linesOf(blocks.values()) }), ORIGIN);
    }
    return conclude(this.log, this.files.size);
  }

  private readLines(bytes: Buffer, start: number, end: number): void {
    if (seemsOfAnotherCodePage(bytes.subarray(start, end))) this.log.quirk(ANOTHER_CODE_PAGE);
    for (let at = start; at < end; ) {
      const next = bytes.indexOf(0x0a, at) + 1;
      this.lineNumber++;
      this.allowance.earn(next - at);
      const text = decodeText(bytes, at, next).trim();
      if (text !== '' && !this.readBlock(text) && !this.readMode(text))
        this.log.damaged(`cannot read this block: ${excerpt(text)}`);
      at = next;
    }
  }

  private readMode(text: string): boolean {
    const mode = MODE.exec(text)?.[1];
    if (mode) this.hasCounts = mode !== 'set';
    return mode !== undefined;
  }

  private readBlock(text: string): boolean {
    const colon = text.lastIndexOf(':');
    const fields = colon > 0 && BLOCK.exec(text.slice(colon + 1));
    if (!fields) return false;
    const [, first, firstColumn, end, lastColumn, statements, count] = fields.map(Number);
    // After a `//line` directive inside it, a block ends on a line of another numbering.
    const last = Math.max(first, end);
    const path = text.slice(0, colon);
    // A block that was cut off runs into the next one.
    if (first === 0 || /\.go:\d/.test(path)) return false;
    if (statements === 0) return true;

    const blocks = this.files.get(path) ?? new Map<string, Block>();
    if (blocks.size === 0) this.files.set(path, blocks);
    const position = [first, firstColumn, end, lastColumn].join();
    let block = blocks.get(position);
    if (!block) {
      this.allowance.spend(last - first + 1, 'lines');
      block = { first, last, count: 0 };
      blocks.set(position, block);
    }
    block.count = this.hasCounts ? addCounts(block.count, count) : Math.max(block.count, Math.min(count, 1));
    return true;
  }
}

/** Neighbouring blocks share a line, which ran as often as the busiest of them. */
function linesOf(blocks: Iterable<Block>): Lines {
  const counts = new Map<number, number>();
  for (const { first, last, count } of blocks) {
    for (let line = first; line <= last; line++) counts.set(line, Math.max(counts.get(line) ?? 0, count));
  }
  return linesFrom(counts);
}

import { InputError } from '../basics/messages.ts';

export const NEWLINE = 0x0a;

/** Is given whole lines: the byte before `end` is a newline. */
type LinesListener = (bytes: Buffer, start: number, end: number) => void;

/** Cuts chunks at the ends of lines, copying only a line that spans two of them. */
export class WholeLines {
  private readonly onLines: LinesListener;
  private readonly nextPlace: () => string;
  private readonly mostMebibytes: number;
  private unfinished: Buffer[] = [];
  private unfinishedBytes = 0;

  /** `nextPlace` gives the `file:line` of the line that comes next. */
  constructor(onLines: LinesListener, nextPlace: () => string, mostMebibytes = 16) {
    this.onLines = onLines;
    this.nextPlace = nextPlace;
    this.mostMebibytes = mostMebibytes;
  }

  push(chunk: Buffer): void {
    const end = chunk.lastIndexOf(NEWLINE) + 1;
    let start = 0;
    if (end > 0 && this.unfinishedBytes > 0) {
      start = chunk.indexOf(NEWLINE) + 1;
      const line = Buffer.concat([...this.unfinished, chunk.subarray(0, start)]);
      this.unfinished = [];
      this.unfinishedBytes = 0;
      this.onLines(line, 0, line.length);
    }
    this.onLines(chunk, start, end);
    if (end === chunk.length) return;
    this.unfinished.push(Buffer.from(chunk.subarray(end)));
    this.unfinishedBytes += chunk.length - end;
    if (this.unfinishedBytes > this.mostMebibytes * 2 ** 20) {
      throw new InputError(
        `${this.nextPlace()}: a line is over the limit of ${this.mostMebibytes} MiB, so this is no coverage file`,
      );
    }
  }

  end(): void {
    if (this.unfinishedBytes > 0) this.push(Buffer.of(NEWLINE));
  }
}

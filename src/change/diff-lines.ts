import { stripVTControlCharacters } from 'node:util';

/** The rest of a longer line is dropped: no header needs it, nor does the search for a line's code. */
const KEPT_CHARACTERS = 2 ** 16;

/**
 * Cuts text that comes in pieces into lines without colours. The first line end decides whether a bare CR is one:
 * in a diff with LF it belongs to the source, as git does not count it.
 */
export class DiffLines {
  private open = '';
  private heldReturn = false;
  private lineEnd: string | RegExp | undefined;
  private readonly onLine: (line: string) => void;

  constructor(onLine: (line: string) => void) {
    this.onLine = onLine;
  }

  write(piece: string): void {
    const whole = this.heldReturn ? `\r${piece}` : piece;
    // The next piece may start with the LF that belongs to it.
    const text = withoutReturns(whole);
    this.heldReturn = text.length < whole.length;
    if (!this.lineEnd) {
      const first = /\r+\n?|\n/.exec(text)?.[0];
      if (first) this.lineEnd = first.endsWith('\n') ? '\n' : /\r+\n?|\n/;
    }
    const parts = text.split(this.lineEnd ?? '\n');
    for (let i = 0; i < parts.length; i++) {
      if (i > 0) this.emit();
      if (this.open.length < KEPT_CHARACTERS) this.open = (this.open + parts[i]).slice(0, KEPT_CHARACTERS);
    }
  }

  end(): void {
    if (this.open !== '') this.emit();
  }

  private emit(): void {
    const { open } = this;
    this.open = '';
    this.onLine(withoutReturns(open.includes('\x1b') ? stripVTControlCharacters(open) : open));
  }
}

function withoutReturns(text: string): string {
  let end = text.length;
  while (end > 0 && text[end - 1] === '\r') end--;
  return text.slice(0, end);
}

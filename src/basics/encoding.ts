/** Text encodings that files arrive in. */
import { isUtf8 } from 'node:buffer';

/** UTF-8, or Windows-1252 where the bytes are not valid UTF-8. */
export function decodeText(bytes: Buffer, start = 0, end = bytes.length): string {
  const text = bytes.toString('utf8', start, end);
  if (!text.includes('\ufffd')) return text;
  return bytes.toString('latin1', start, end).replace(/[\x80-\xff]+/g, (run) => {
    const high = Buffer.from(run, 'latin1');
    // Without `stream`, some Node.js versions decode this as Latin-1.
    return isUtf8(high) ? high.toString() : new TextDecoder('windows-1252').decode(high, { stream: true });
  });
}

export const ANOTHER_CODE_PAGE =
  'names were read as Windows-1252, but seem to be in another code page. Convert the file to UTF-8';

/** Western text seldom has three bytes above ASCII in a row. Cyrillic, Greek and East Asian text has little else. */
export function seemsOfAnotherCodePage(bytes: Buffer): boolean {
  const isForeign = (run: string): boolean => !isUtf8(Buffer.from(run, 'latin1'));
  return !isUtf8(bytes) && (bytes.toString('latin1').match(/[\x80-\xff]{3,}/g) ?? []).some(isForeign);
}

/** Tells UTF-16 by its byte-order mark, or by the zero bytes of ASCII text. */
export function utf16Kind(head: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const [a, b, c, d] = head;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return 'utf-16be';
  return undefined;
}

/** A whole small file as text, without its byte-order mark. */
export function decodeFile(bytes: Buffer): string {
  const kind = utf16Kind(bytes);
  return kind ? new TextDecoder(kind).decode(bytes) : decodeText(bytes).replace(/^\ufeff/, '');
}

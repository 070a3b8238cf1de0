/** Streams the diff that `--diff` names, in whichever encoding it has. */
import { createReadStream } from 'node:fs';
import { decodeText, utf16Kind } from '../basics/encoding.ts';
import { errorCode, InputError, reasonOf } from '../basics/messages.ts';
import { DiffReader } from './diff.ts';
import type { FileChange } from './types.ts';

/** Enough to tell UTF-16. */
const HEAD_BYTES = 4;

/** `-` is standard input. */
export async function readDiff(path: string): Promise<FileChange[]> {
  const reader = new DiffReader(path === '-' ? 'standard input' : path);
  try {
    for await (const text of decoded(path === '-' ? process.stdin : createReadStream(path))) reader.write(text);
  } catch (error) {
    throw errorCode(error) ? new InputError(`cannot read the diff ${path}: ${reasonOf(error)}`) : error;
  }
  return reader.end();
}

export async function* decoded(chunks: AsyncIterable<Buffer>): AsyncIterable<string> {
  let held: Buffer = Buffer.alloc(0);
  let utf16: InstanceType<typeof TextDecoder> | false | undefined;
  for await (const chunk of chunks) {
    const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    if (utf16 === undefined && bytes.length >= HEAD_BYTES) {
      const kind = utf16Kind(bytes);
      utf16 = !!kind && new TextDecoder(kind);
    }
    const end = utf16 === undefined ? 0 : utf16 ? bytes.length : endOfWholeCharacters(bytes);
    yield utf16 ? utf16.decode(bytes, { stream: true }) : decodeText(bytes, 0, end);
    held = bytes.subarray(end);
  }
  // Too short to have been told, it may be the byte-order mark of an empty file.
  const kind = utf16 === undefined && utf16Kind(held);
  yield kind ? new TextDecoder(kind).decode(held) : decodeText(held);
}

/** Bytes above ASCII are decoded a run at a time, so the last run waits, unless it is longer than any path. */
function endOfWholeCharacters(bytes: Buffer): number {
  const end = bytes.findLastIndex((byte) => byte < 0x80) + 1;
  return bytes.length - end > 2 ** 16 ? bytes.length : end;
}

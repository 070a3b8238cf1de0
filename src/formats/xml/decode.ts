import { ANOTHER_CODE_PAGE, decodeText, seemsOfAnotherCodePage } from '../../basics/encoding.ts';
import { InputError } from '../../basics/messages.ts';
import type { Peeked } from '../bytes.ts';
import type { Log } from '../log.ts';

/** Called with each chunk in turn, and at last with none. */
export type Decode = (chunk?: Buffer) => string;

/** A byte-order mark outranks the declaration, which stays as it was when a shell or an editor converts a file. */
export function decoderFor({ head, converted }: Peeked, log: Log): Decode {
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(head.toString('latin1'))?.[1];
  // .NET declares UTF-16 whenever it wrote to a string first.
  if (converted || !declared || /^(?:utf-?(?:8|16)|(?:us-)?ascii$)/i.test(declared)) return lenientUtf8(log);
  try {
    const decoder = new TextDecoder(declared);
    return (chunk) => decoder.decode(chunk, { stream: chunk !== undefined });
  } catch {
    throw new InputError(`${log.name}:1: the encoding "${declared}" is unknown. Convert the file to UTF-8`);
  }
}

function lenientUtf8(log: Log): Decode {
  let held: Buffer = Buffer.alloc(0);
  return (chunk) => {
    const bytes = chunk && held.length === 0 ? chunk : Buffer.concat(chunk ? [held, chunk] : [held]);
    const end = chunk ? endOfWholeCharacters(bytes) : bytes.length;
    held = Buffer.from(bytes.subarray(end));
    if (seemsOfAnotherCodePage(bytes.subarray(0, end))) log.quirk(ANOTHER_CODE_PAGE);
    return decodeText(bytes, 0, end);
  };
}

/** Leaves out a last character of several bytes, as it may go on in the next chunk. */
function endOfWholeCharacters(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= bytes.length - 3 && bytes[at] >= 0x80; at--) if (bytes[at] >= 0xc0) return at;
  return bytes.length;
}

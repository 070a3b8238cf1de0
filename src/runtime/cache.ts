import { join } from 'node:path';
import { mkdirSync, readBytes, writeWhole } from './disk.ts';

/** A digest of the code that dascov was built from. */
declare const BUILD: string;

/** zlib loads in a fraction of crypto's time, and nothing here rests on the checksum alone. */
function checksum(data: Buffer, start = 0): number {
  // zlib takes an empty buffer for a request to start over.
  return data.length === 0 ? start : process.getBuiltinModule('node:zlib').crc32(data, start);
}

type Part = string | Buffer;

/**
 * Returns the parts that `make` gave for these inputs, now or in an earlier run. An entry holds the inputs
 * themselves, so it is never taken for another's, and a checksum, so a damaged one is made again. One that
 * cannot be stored only costs time. `make` gets a base64url name for the inputs, of which `job` is the short part.
 */
export function cached<Parts extends Part[] | []>(
  folder: string,
  job: string,
  sources: readonly string[],
  make: (key: string) => Parts,
): Parts {
  const inputs = [BUILD + job, ...sources].map((text) => Buffer.from(text));
  const sums = [checksum(inputs[0]), inputs.slice(1).reduce((sum, bytes) => checksum(bytes, sum), 0)];
  const key = Buffer.from(Uint32Array.from(sums).buffer).toString('base64url');
  const path = join(folder, key);
  const stored = unpack(readBytes(path));
  if (stored && inputs.every((input, i) => input.equals(stored[i] as Buffer)))
    return stored.slice(inputs.length) as Parts;

  const made = make(key);
  try {
    mkdirSync(folder, { recursive: true });
    writeWhole(path, ...pack([...inputs, ...made]));
  } catch {
    // The parts are in hand.
  }
  return made;
}

/** Text in these encodings is copied, where UTF-8 would have to be decoded. */
const ENCODINGS = [undefined, 'latin1', 'utf16le'] as const;
const PART_HEADER = 5;

/** A checksum, then for each part its size, its encoding and its bytes. */
function pack(parts: Part[]): Buffer[] {
  const pieces = parts.flatMap((part) => {
    const encoding = typeof part !== 'string' ? 0 : /[^\0-\xff]/.test(part) ? 2 : 1;
    const bytes = typeof part === 'string' ? Buffer.from(part, ENCODINGS[encoding]) : part;
    const header = Buffer.alloc(PART_HEADER, encoding);
    header.writeUInt32LE(bytes.length);
    return [header, bytes];
  });
  const sum = Buffer.alloc(4);
  sum.writeUInt32LE(pieces.reduce((total, piece) => checksum(piece, total), 0));
  return [sum, ...pieces];
}

function unpack(bytes: Buffer | undefined): Part[] | undefined {
  if (!bytes || bytes.length < 4 || bytes.readUInt32LE() !== checksum(bytes.subarray(4))) return undefined;
  const parts: Part[] = [];
  for (let at = 4; at < bytes.length; ) {
    const part = bytes.subarray(at + PART_HEADER, at + PART_HEADER + bytes.readUInt32LE(at));
    const encoding = ENCODINGS[bytes[at + 4]];
    parts.push(encoding ? part.toString(encoding) : part);
    at += PART_HEADER + part.length;
  }
  return parts;
}

import { sep } from 'node:path';
import { checksum, readChecked, writeChecked } from './checked-file.ts';

/** A digest of the code that dascov was built from. */
declare const BUILD: string;

type Part = string | Buffer;

/**
 * Returns the parts that `make` gave for these inputs, now or in an earlier run. An entry holds the inputs
 * themselves, so it is never taken for another's. `make` gets a base64url name for them; `job` is the short part.
 */
export function cached<Parts extends Part[] | []>(
  folder: string,
  job: string,
  sources: readonly Part[],
  make: (key: string, doNotKeep: () => void) => Parts,
): Parts {
  const inputs = [BUILD + job, ...sources].map((part) => (typeof part === 'string' ? Buffer.from(part) : part));
  const sums = [checksum(inputs[0]), inputs.slice(1).reduce((sum, bytes) => checksum(bytes, sum), 0)];
  const key = Buffer.from(Uint32Array.from(sums).buffer).toString('base64url');
  const path = folder + sep + key;
  const stored = unpack(readChecked(path));
  if (stored && inputs.every((input, i) => input.equals(stored[i] as Buffer)))
    return stored.slice(inputs.length) as Parts;

  let keeps = true;
  const made = make(key, () => {
    keeps = false;
  });
  if (keeps) writeChecked(path, pack([...inputs, ...made]));
  return made;
}

/** Text in these encodings is copied, where UTF-8 would have to be decoded. */
const ENCODINGS = [undefined, 'latin1', 'utf16le'] as const;
const PART_HEADER = 5;

/** For each part: its size, its encoding and its bytes. */
function pack(parts: Part[]): Buffer[] {
  return parts.flatMap((part) => {
    const encoding = typeof part !== 'string' ? 0 : /[^\0-\xff]/.test(part) ? 2 : 1;
    const bytes = typeof part === 'string' ? Buffer.from(part, ENCODINGS[encoding]) : part;
    const header = Buffer.alloc(PART_HEADER, encoding);
    header.writeUInt32LE(bytes.length);
    return [header, bytes];
  });
}

function unpack(bytes: Buffer | undefined): Part[] | undefined {
  if (!bytes) return undefined;
  const parts: Part[] = [];
  for (let at = 0; at < bytes.length; ) {
    const part = bytes.subarray(at + PART_HEADER, at + PART_HEADER + bytes.readUInt32LE(at));
    const encoding = ENCODINGS[bytes[at + 4]];
    parts.push(encoding ? part.toString(encoding) : part);
    at += PART_HEADER + part.length;
  }
  return parts;
}

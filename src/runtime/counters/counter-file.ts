/**
 * A counter file is a row of chunks, each of which can be mapped into memory on its own.
 *
 *     chunk:  mark, size in bytes (4 bytes each), entries, zeros
 *     entry:  mark, number of slots (4 bytes each), counter name (16 bytes), 8 bytes for each slot
 *
 * An entry named `#<owner>` has no slots. It says for which test runner the later entries of its chunk have counted.
 *
 * A slot holds a Float64, or a whole number below 2^53 as its low and its high half. No count as a Float64 has so
 * small a high half, so the two cannot be confused.
 */

const CHUNK_MARK = 0x6b6e6863;
const ENTRY_MARK = 0x72746e65;
const CHUNK_HEADER = 8;
const ENTRY_HEADER = 24;
/** A multiple of every system's page size. */
const CHUNK_UNIT = 2 ** 16;

const OWNER_PREFIX = '#';

export class DamagedCounters extends Error {}

/** The bytes of an empty chunk with room for `slots`. Later chunks are larger, so that there are few. */
export function emptyChunk(slots: number, earlierChunks: number): Uint8Array<ArrayBuffer> {
  const units = Math.ceil((CHUNK_HEADER + 2 * ENTRY_HEADER + slots * 8) / CHUNK_UNIT);
  const bytes = new Uint8Array(CHUNK_UNIT * Math.max(units, 2 ** Math.min(earlierChunks, 4)));
  new Uint32Array(bytes.buffer).set([CHUNK_MARK, bytes.length]);
  return bytes;
}

export class Chunk {
  readonly memory: ArrayBuffer;
  private used = CHUNK_HEADER;
  private owner = '';

  constructor(memory: ArrayBuffer) {
    this.memory = memory;
  }

  /** Returns nothing when the chunk is too full. */
  add(name: string, slots: number, owner = ''): Float64Array | undefined {
    if (owner !== this.owner && !this.append(OWNER_PREFIX + owner, 0)) return undefined;
    this.owner = owner;
    return this.append(name, slots);
  }

  private append(name: string, slots: number): Float64Array | undefined {
    const at = this.used;
    if (at + ENTRY_HEADER + slots * 8 > this.memory.byteLength) return undefined;
    this.used += ENTRY_HEADER + slots * 8;
    Buffer.from(this.memory, at + 8, 16).write(name.padEnd(16), 'latin1');
    const header = new Uint32Array(this.memory, at, 2);
    header[1] = slots;
    // Last, so that a thread that dies before this leaves no half of an entry.
    header[0] = ENTRY_MARK;
    return new Float64Array(this.memory, at + ENTRY_HEADER, slots);
  }
}

/** The entries of a file that starts at offset 0 of its buffer. Its slots all become Float64s. Throws where it stops making sense. */
export function* readEntries(bytes: Uint8Array): Iterable<{ name: string; counts: Float64Array; owner: string }> {
  const words = new Uint32Array(bytes.buffer, 0, Math.floor(bytes.length / 4));
  if (bytes.length === 0) throw new DamagedCounters('it is empty');
  for (let start = 0; start < bytes.length; ) {
    const size = words[start / 4 + 1];
    if (words[start / 4] !== CHUNK_MARK || !size || size % CHUNK_UNIT) throw new DamagedCounters('it holds other data');
    const end = Math.min(start + size, bytes.length);
    let at = start + CHUNK_HEADER;
    let owner = '';
    while (at < end && words[at / 4] === ENTRY_MARK) {
      const slots = words[at / 4 + 1];
      if (!(at + ENTRY_HEADER + slots * 8 <= end)) throw new DamagedCounters('it is cut short');
      const counts = new Float64Array(bytes.buffer, at + ENTRY_HEADER, slots);
      for (let slot = 0, word = (at + ENTRY_HEADER) / 4; slot < slots; slot++, word += 2) {
        if (words[word + 1] < 2 ** 21) counts[slot] = words[word] + words[word + 1] * 2 ** 32;
      }
      const name = Buffer.from(bytes.buffer, at + 8, 16)
        .toString('latin1')
        .trimEnd();
      if (name.startsWith(OWNER_PREFIX)) owner = name.slice(1);
      else yield { name, counts, owner };
      at += ENTRY_HEADER + slots * 8;
    }
    if (at < end && words[at / 4] !== 0) throw new DamagedCounters('it holds other data');
    // A thread can die while it adds a chunk, but then that chunk has no entry yet.
    const unused = start > 0 && at === start + CHUNK_HEADER;
    if (start + size > bytes.length && !unused) throw new DamagedCounters('it is cut short');
    start += size;
  }
}

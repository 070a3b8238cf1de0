/** Turns an input, however it was packed and encoded, into chunks of bytes with ASCII line structure. */
import { closeSync, openSync, readSync } from 'node:fs';
import { utf16Kind } from '../basics/encoding.ts';
import { errorCode, InputError } from '../basics/messages.ts';

/** A chunk is valid only until the next is asked for. */
export type Chunks = AsyncIterable<Buffer>;

/** The data stopped making sense part-way. What came before it is good. */
export class CutShort extends Error {}

const CHUNK_BYTES = 2 ** 18;
/** Small steps bound what one write can unpack to, and what each spent stream holds until it is collected. */
const GZIP_STEP_BYTES = 2 ** 16;
const HEAD_BYTES = 4096;
const MAX_UNPACKED_BYTES = 16 * 2 ** 30;
/** Past this size, gzip data may unpack to at most `MAX_PACKING_RATIO` times its own. Tracefiles reach about 20. */
const RATIO_FREE_BYTES = 128 * 2 ** 20;
const MAX_PACKING_RATIO = 300;

/** A buffer for each of a hundred shards would be freed long after its use. */
const spareBuffers: Buffer[] = [];

export async function* fileChunks(path: string): Chunks {
  const descriptor = openSync(path, 'r');
  const buffer = spareBuffers.pop() ?? Buffer.allocUnsafe(CHUNK_BYTES);
  try {
    for (let size = readSync(descriptor, buffer); size > 0; size = readSync(descriptor, buffer)) {
      yield buffer.subarray(0, size);
    }
  } finally {
    closeSync(descriptor);
    spareBuffers.push(buffer);
  }
}

export async function* textChunks(text: string): Chunks {
  yield Buffer.from(text);
}

export interface Peeked {
  /** A copy of the first bytes. */
  head: Buffer;
  /** All the bytes. A failure in getting the head comes from here, after what was read before it. */
  chunks: Chunks;
  /** The bytes were UTF-16, and are now UTF-8. */
  converted?: boolean;
}

export async function plainChunks(name: string, chunks: Chunks): Promise<Peeked> {
  let input = await peek(chunks);
  if (input.head[0] === 0x1f && input.head[1] === 0x8b) input = await peek(gunzip(name, input.chunks));
  const kind = utf16Kind(input.head);
  if (kind) input = await peek(toUtf8(kind, input.chunks));
  if (!input.head.includes('\n') && /\rSF:|mode: \w+\r/.test(input.head.toString('latin1')))
    input = await peek(returnsToNewlines(input.chunks));
  return { ...input, converted: kind !== undefined };
}

async function peek(chunks: Chunks): Promise<Peeked> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head: Buffer = Buffer.alloc(0);
  let failure: unknown;
  try {
    while (head.length < HEAD_BYTES) {
      const { done, value } = await iterator.next();
      if (done) break;
      head = head.length === 0 && value.length >= HEAD_BYTES ? value : Buffer.concat([head, value]);
    }
  } catch (error) {
    failure = error;
  }
  async function* all(): Chunks {
    try {
      yield head;
      if (failure) throw failure;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head: Buffer.from(head.subarray(0, HEAD_BYTES)), chunks: all() };
}

async function* gunzip(name: string, chunks: Chunks): Chunks {
  const stream = process.getBuiltinModule('node:zlib').createGunzip({ chunkSize: GZIP_STEP_BYTES });
  // Taken from events: a stream that fails drops what it has unpacked and not yet handed on.
  const ready: Buffer[] = [];
  let failure: Error | undefined;
  const ended = new Promise((resolve) => stream.on('close', resolve));
  stream.on('data', (chunk: Buffer) => ready.push(chunk));
  stream.on('error', (error) => {
    failure = error;
  });

  let packed = 0;
  let unpacked = 0;
  function* drain(): Iterable<Buffer> {
    for (const chunk of ready.splice(0)) {
      unpacked += chunk.length;
      if (unpacked > MAX_UNPACKED_BYTES || (unpacked > RATIO_FREE_BYTES && unpacked > packed * MAX_PACKING_RATIO)) {
        throw new InputError(
          `${name} unpacks past the limit (16 GiB, or ${MAX_PACKING_RATIO} times its size). If it is a real coverage file, gunzip it first`,
        );
      }
      yield chunk;
    }
    if (!failure) return;
    throw new CutShort(`the gzip data is ${errorCode(failure) === 'Z_BUF_ERROR' ? 'cut short' : 'damaged'}`);
  }

  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length && !stream.destroyed; at += GZIP_STEP_BYTES) {
        const step = chunk.subarray(at, at + GZIP_STEP_BYTES);
        packed += step.length;
        await new Promise<void>((resolve) => {
          stream.once('close', resolve).write(step, () => {
            stream.off('close', resolve);
            resolve();
          });
        });
        yield* drain();
      }
    }
    stream.end();
    await ended;
    yield* drain();
  } finally {
    stream.destroy();
  }
}

async function* toUtf8(encoding: string, chunks: Chunks): Chunks {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
}

async function* returnsToNewlines(chunks: Chunks): Chunks {
  for await (const chunk of chunks) yield Buffer.from(chunk.map((byte) => (byte === 0x0d ? 0x0a : byte)));
}

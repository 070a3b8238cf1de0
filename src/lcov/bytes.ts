/** Turns an input, however it was packed and encoded, into chunks of bytes with ASCII line structure. */
import { closeSync, openSync, readSync } from 'node:fs';
import { errorCode, InputError } from '../coverage/messages.ts';
import { utf16Kind } from './encoding.ts';

/** A chunk is valid only until the next is asked for. */
export type Chunks = AsyncIterable<Buffer>;

/** The data stopped making sense part-way. What came before it is good. */
export class CutShort extends Error {}

const CHUNK_BYTES = 2 ** 18;
const HEAD_BYTES = 4096;
const MAX_UNPACKED_BYTES = 16 * 2 ** 30;
/** Past this size, gzip data may unpack to at most `MAX_PACKING_RATIO` times its own. Tracefiles reach about 20. */
const RATIO_FREE_BYTES = 128 * 2 ** 20;
const MAX_PACKING_RATIO = 300;

export async function* fileChunks(path: string): Chunks {
  const descriptor = openSync(path, 'r');
  try {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let size = readSync(descriptor, buffer); size > 0; size = readSync(descriptor, buffer)) {
      yield buffer.subarray(0, size);
    }
  } finally {
    closeSync(descriptor);
  }
}

export function plainChunks(name: string, chunks: Chunks): Chunks {
  const unpacked = byHead(chunks, (head, all) => (head[0] === 0x1f && head[1] === 0x8b ? gunzip(name, all) : all));
  const decoded = byHead(unpacked, (head, all) => {
    const kind = utf16Kind(head);
    return kind ? toUtf8(kind, all) : all;
  });
  return byHead(decoded, (head, all) =>
    !head.includes('\n') && head.includes('\rSF:') ? returnsToNewlines(all) : all,
  );
}

/** Lets the first bytes decide what is done with all of them. */
export async function* byHead(chunks: Chunks, choose: (head: Buffer, all: Chunks) => Chunks): Chunks {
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
  yield* choose(head.subarray(0, HEAD_BYTES), all());
}

async function* gunzip(name: string, chunks: Chunks): Chunks {
  const stream = process.getBuiltinModule('node:zlib').createGunzip({ chunkSize: CHUNK_BYTES });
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
          `${name} unpacks past the limit (16 GiB, or ${MAX_PACKING_RATIO} times its size); if it is a real tracefile, gunzip it first`,
        );
      }
      yield chunk;
    }
    if (!failure) return;
    throw new CutShort(`the gzip data is ${errorCode(failure) === 'Z_BUF_ERROR' ? 'cut short' : 'damaged'}`);
  }

  try {
    for await (const chunk of chunks) {
      // Small steps bound what one write can unpack to.
      for (let at = 0; at < chunk.length && !stream.destroyed; at += 2 ** 15) {
        const step = chunk.subarray(at, at + 2 ** 15);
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

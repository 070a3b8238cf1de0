/** Packs the files' sources and records into the page's blocks. See `FileHead`. */

import { isComponentPath, isSourcePath } from '../../basics/paths.ts';
import { missOf } from '../../coverage/conditions.ts';
import type { FileCoverage } from '../../coverage/model.ts';
import { PackedFile } from '../../coverage/packed/file.ts';
import type { Report } from '../report.ts';
import { sourceReader } from '../source.ts';
import type { FileHead } from './data.ts';

const BLOCK_BYTES = 2 ** 19;
const COMPRESSION_LEVEL = 6;
/** Blocks are compressed on other threads while the next are gathered. */
const MOST_IN_HAND = 3;

interface Block {
  files: FileCoverage[];
  packed: Buffer;
}

class Bytes {
  size = 0;
  private buffer = Buffer.allocUnsafe(BLOCK_BYTES * 2);

  /** Returns how many were added. */
  add(bytes: Uint8Array): number {
    if (this.size + bytes.length > this.buffer.length)
      this.buffer = Buffer.concat([this.buffer], (this.size + bytes.length) * 2);
    this.buffer.set(bytes, this.size);
    this.size += bytes.length;
    return bytes.length;
  }

  /** Empties it. The result is good until more are added. */
  take(): Buffer {
    const taken = this.buffer.subarray(0, this.size);
    this.size = 0;
    return taken;
  }
}

export async function* blocksOf(
  all: FileCoverage[],
  { root, change, comparison, skipsMarkup }: Report,
): AsyncIterable<Block> {
  const changes = new Map(change?.files.map((changed) => [changed.file.path, changed]));
  const losses = new Map(comparison?.files.map(({ path, lost }) => [path, lost]));
  const sourceOf = sourceReader(root);
  const [records, sources] = [new Bytes(), new Bytes()];

  function add(file: FileCoverage): FileHead {
    const { path } = file;
    const source = sourceOf(path);
    const packed = file instanceof PackedFile ? file : new PackedFile(path, file);
    const recordBytes = records.add(packed.bytes());
    if (packed !== file) packed.discard();
    return {
      recordBytes,
      sourceBytes: typeof source === 'string' ? 0 : sources.add(source),
      problem: typeof source === 'string' ? source : undefined,
      isScript: isSourcePath(path) || undefined,
      changed: changes.get(path)?.changed,
      missedChanged: changes.get(path)?.missed,
      lost: losses.get(path),
      notes: file.conditions?.flatMap((condition): [number, string][] => {
        const miss = missOf(condition);
        return miss ? [[condition.line, miss]] : [];
      }),
      skipsMarkup: (skipsMarkup && isComponentPath(path)) || undefined,
    };
  }

  // A fresh buffer for each block would cost more than reading its files.
  const buffers = Array.from({ length: MOST_IN_HAND }, () => new Bytes());
  const inHand: Promise<Block>[] = [];
  for (let next = 0, block = 0; next < all.length; block++) {
    const heads: FileHead[] = [];
    while (next < all.length && records.size + sources.size < BLOCK_BYTES) heads.push(add(all[next++]));
    const bytes = buffers[block % MOST_IN_HAND];
    for (const part of [Buffer.from(`${JSON.stringify(heads)}\n`), records.take(), sources.take()]) bytes.add(part);
    inHand.push(compress(all.slice(next - heads.length, next), bytes.take()));
    if (inHand.length === MOST_IN_HAND) yield* inHand.splice(0, 1);
  }
  yield* inHand;
}

function compress(files: FileCoverage[], bytes: Buffer): Promise<Block> {
  // With room for the usual output, the work needs no turn of this thread until it is done.
  const options = { level: COMPRESSION_LEVEL, chunkSize: BLOCK_BYTES / 2 };
  return new Promise((resolve, reject) => {
    process
      .getBuiltinModule('node:zlib')
      .gzip(bytes, options, (error, packed) => (error ? reject(error) : resolve({ files, packed })));
  });
}

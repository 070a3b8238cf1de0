/** Takes one file out of its block. */
import { plural } from '../../../basics/messages.ts';
import type { FileCoverage } from '../../../coverage/model.ts';
import { slabOf } from '../../../coverage/packed/packing.ts';
import { PackedView } from '../../../coverage/packed/view.ts';
import { BLOCK_ID, type FileEntry, type FileHead } from '../data.ts';

export interface FileBody extends FileHead {
  coverage: FileCoverage;
  /** The source's lines, unless there is a `problem`. */
  texts?: string[];
}

export async function unpackBlock(id: string): Promise<Uint8Array> {
  const base64 = document.getElementById(id)?.textContent ?? '';
  const packed = new Blob([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))]);
  const unpacked = new Response(packed.stream().pipeThrough(new DecompressionStream('gzip')));
  return new Uint8Array(await unpacked.arrayBuffer());
}

export async function bodyOf({ path, block: [block, place] }: FileEntry): Promise<FileBody> {
  return bodyIn(await unpackBlock(BLOCK_ID + block), place, path);
}

export function bodyIn(block: Uint8Array, place: number, path: string): FileBody {
  const decoder = new TextDecoder();
  const headsEnd = block.indexOf(0x0a) + 1;
  const heads: FileHead[] = JSON.parse(decoder.decode(block.subarray(0, headsEnd)));
  const bytesBefore = (end: number, part: 'recordBytes' | 'sourceBytes'): number =>
    heads.slice(0, end).reduce((sum, head) => sum + head[part], 0);
  const head = heads[place];

  const recordStart = headsEnd + bytesBefore(place, 'recordBytes');
  const slab = slabOf(head.recordBytes);
  slab.bytes.set(block.subarray(recordStart, recordStart + head.recordBytes));
  const coverage = new PackedView(path, slab, 0);
  if (head.problem) return { ...head, coverage };

  const sourceStart = headsEnd + bytesBefore(heads.length, 'recordBytes') + bytesBefore(place, 'sourceBytes');
  const source = decoder.decode(block.subarray(sourceStart, sourceStart + head.sourceBytes));
  const texts = source.split(head.isScript ? /\r\n?|[\n\u2028\u2029]/ : /\r\n?|\n/);
  const last = coverage.lines.numbers.at(-1) ?? 0;
  // Some producers count the empty line after the final newline.
  if (texts.length !== last && texts.length > 1 && texts.at(-1) === '') texts.pop();
  if (texts.length >= last) return { ...head, coverage, texts };
  const problem = `It has ${plural(texts.length, 'line')}, but the coverage reaches line ${last}: it has changed since it was measured.`;
  return { ...head, coverage, problem };
}

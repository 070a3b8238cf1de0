/** A record is what the collector needs to know of an instrumented file: a line of JSON, then its layout's numbers. */
import { withoutByteOrderMark } from '../../instrument/instrument.ts';
import type { PackedLayout } from '../../instrument/layout/packed.ts';
import { checksum } from '../cache/checked-file.ts';

export interface FileRecord {
  file: string;
  /** Of the file's text when it was loaded. */
  digest: string;
  /** A tool compiles files for its own ends too, so this one was loaded only if it has counters. */
  mayNotRun?: boolean;
  /** Whether it was served to a browser. */
  served?: boolean;
  /** The runtime that it was made for, if that may not be Node.js. */
  runsIn?: string;
  layout: PackedLayout;
  /** Of compiled code: its source map, the folder that the map's sources are relative to, and its text. */
  map?: { json: string; folder: string; code: string };
}

export function digestOf(text: string): string {
  return digestOfUtf8(Buffer.from(withoutByteOrderMark(text)));
}

/** The digest of a file's text. Most files need no decoding for it. */
export function digestOfBytes(bytes: Buffer): string {
  const isPlain = bytes[0] !== 0xef && process.getBuiltinModule('node:buffer').isUtf8(bytes);
  return isPlain ? digestOfUtf8(bytes) : digestOf(bytes.toString());
}

function digestOfUtf8(bytes: Buffer): string {
  return `${bytes.length}-${checksum(bytes)}`;
}

export function encodeRecord({ layout, ...rest }: FileRecord): Buffer {
  const { statements, functions, arms, ...named } = layout;
  const lists = [statements, functions, arms];
  const header = `${JSON.stringify({ ...rest, layout: named, lengths: lists.map(({ length }) => length) })}\n`;
  return Buffer.concat([
    Buffer.from(header),
    ...lists.map((list) => new Uint8Array(list.buffer, list.byteOffset, list.byteLength)),
  ]);
}

/** Throws for bytes that are not a whole record. */
export function decodeRecord(bytes: Buffer): FileRecord {
  const start = bytes.indexOf('\n') + 1;
  const { lengths, layout, ...rest } = JSON.parse(bytes.toString('utf8', 0, start));
  // A copy, as a Uint32Array must start at a multiple of four.
  const numbers = new Uint32Array(new Uint8Array(bytes.subarray(start)).buffer);
  const [first, second] = [lengths[0], lengths[0] + lengths[1]];
  if (numbers.length !== second + lengths[2]) throw new RangeError('the record is cut short');
  const lists = {
    statements: numbers.subarray(0, first),
    functions: numbers.subarray(first, second),
    arms: numbers.subarray(second),
  };
  return { ...rest, layout: { ...layout, ...lists } };
}

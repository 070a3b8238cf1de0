/**
 * The index as a file, in version 1:
 *
 *     dascov tests.index 1⏎, the CRC-32 of the rest, the size of the contents (4 bytes each, little-endian),
 *     the contents, a part for each source file
 *
 * The contents and each part are deflated JSON, so a question opens only the parts that it needs. A part's sets
 * are written as the gaps between their numbers.
 */
import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib';
import { InputError } from '../basics/messages.ts';
import type { Contents, IndexedOutline, IndexedSource, TestIndex } from './types.ts';

const VERSION = 1;
const HEADING = /^dascov tests\.index (\d+)\n/;
export const RECORD_AGAIN = 'Record it again, as in: dascov run --per-test -- npm test';

type StoredOutline = [digest: string, files: number, ...inner: StoredOutline[]];

interface StoredSource {
  sets: number[][];
  /** For each: its line, its last line, 1 for a function, its set of tests. */
  items: number[];
  outline: StoredOutline;
}

interface StoredContents extends Omit<Contents, 'tests'> {
  tests: [file: number, name: string, overlaps?: 1][];
  sources: [path: string, digest: string, size: number][];
}

const pack = (value: StoredSource | StoredContents): Buffer => deflateRawSync(JSON.stringify(value), { level: 1 });
const unpack = <T>(bytes: Buffer): T => JSON.parse(inflateRawSync(bytes).toString());

function packSource({ sets, items, outline }: IndexedSource): Buffer {
  const stored = ({ digest, files, inner }: IndexedOutline): StoredOutline => [digest, files, ...inner.map(stored)];
  const flat: number[] = [];
  for (const { line, endLine, isFunction, tests } of items) flat.push(line, endLine, Number(isFunction), tests);
  return pack({
    sets: sets.map((set) => set.map((number, i) => (i === 0 ? number : number - set[i - 1]))),
    items: flat,
    outline: stored(outline),
  });
}

function unpackSource(bytes: Buffer): IndexedSource {
  const { sets, items, outline } = unpack<StoredSource>(bytes);
  for (const set of sets) for (let i = 1; i < set.length; i++) set[i] += set[i - 1];
  const read = ([digest, files, ...inner]: StoredOutline): IndexedOutline => ({
    digest,
    files,
    inner: inner.map(read),
  });
  return {
    sets,
    items: Array.from({ length: items.length / 4 }, (_, i) => {
      const [line, endLine, isFunction, tests] = items.slice(i * 4, i * 4 + 4);
      return { line, endLine, isFunction: !!isFunction, tests };
    }),
    outline: read(outline),
  };
}

export function encodeIndex({ name: _, sources, tests, ...rest }: TestIndex): Buffer {
  const parts = [...sources.values()].map(({ open }) => packSource(open()));
  const contents = pack({
    ...rest,
    tests: tests.map(({ file, name, overlaps }) => (overlaps ? [file, name, 1] : [file, name])),
    sources: [...sources].map(([path, { digest }], i) => [path, digest, parts[i].length]),
  });
  const body = Buffer.concat([Buffer.alloc(8), contents, ...parts]);
  body.writeUInt32LE(contents.length, 4);
  body.writeUInt32LE(crc32(body.subarray(4)));
  return Buffer.concat([Buffer.from(`dascov tests.index ${VERSION}\n`), body]);
}

export function isIndex(head: Buffer): boolean {
  return HEADING.test(head.toString('latin1', 0, 40));
}

export function decodeIndex(name: string, bytes: Buffer): TestIndex {
  const [heading, version] = HEADING.exec(bytes.toString('latin1', 0, 40)) ?? [];
  if (Number(version) > VERSION)
    throw new InputError(`${name} is from a newer dascov (format ${version}). Upgrade dascov, or record it again`);
  const body = bytes.subarray(heading?.length);
  if (Number(version) !== VERSION || body.length < 8 || body.readUInt32LE() !== crc32(body.subarray(4))) {
    throw new InputError(`${name} is damaged, or is no index of tests. ${RECORD_AGAIN}`);
  }
  let at = 8 + body.readUInt32LE(4);
  const { sources, tests, ...rest } = unpack<StoredContents>(body.subarray(8, at));
  return {
    ...rest,
    name,
    tests: tests.map(([file, test, overlaps]) => ({ file, name: test, overlaps: !!overlaps })),
    sources: new Map(
      sources.map(([path, digest, size]) => {
        const part = body.subarray(at, at + size);
        at += size;
        return [path, { digest, open: () => unpackSource(part) }];
      }),
    ),
  };
}

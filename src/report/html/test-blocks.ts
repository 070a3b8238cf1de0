/** Packs which test ran what into blocks of its own, which the page unpacks only when it shows tests. */
import { union } from '../../coverage/recording.ts';
import type { ShownTests, TestedLines } from '../report.ts';
import { CATALOGUE_ID, type Catalogue, type PackedLines, REACH_ID, TEST_LINES_ID } from './data.ts';

const BLOCK_CHARACTERS = 2 ** 18;

const gapsOf = (numbers: readonly number[]): number[] => numbers.map((number, i) => number - (numbers[i - 1] ?? 0));

function packLines({ lines, inner }: TestedLines): PackedLines {
  const sets = [...new Set(lines.values())];
  const places = new Map(sets.map((set, place) => [set, place]));
  const sorted = [...lines].sort(([a], [b]) => a - b);
  return [
    sets.map(gapsOf),
    gapsOf(sorted.map(([line]) => line)),
    sorted.map(([line, set]) => (places.get(set) ?? 0) ^ (inner.has(line) ? -1 : 0)),
  ];
}

export function* testBlocksOf(paths: string[], tests: ShownTests): Iterable<[id: string, packed: Buffer]> {
  const pack = (json: string): Buffer => process.getBuiltinModule('node:zlib').gzipSync(json);
  const outdated = new Set(tests.outdated);
  const catalogue: Catalogue = { labels: tests.labels, outdated: tests.outdated, complete: tests.complete, files: [] };
  const reach: string[] = [];
  for (let next = 0, block = 0; next < paths.length; block++) {
    const parts: string[] = [];
    for (let size = 0; next < paths.length && size < BLOCK_CHARACTERS; ) {
      const path = paths[next++];
      const tested = outdated.has(path) ? undefined : tests.linesOf(path);
      if (!tested?.lines.size) continue;
      catalogue.files.push([path, block, parts.length]);
      reach.push(JSON.stringify(gapsOf(union(tested.lines.values()))));
      const part = JSON.stringify(packLines(tested));
      parts.push(part);
      size += part.length;
    }
    yield [TEST_LINES_ID + block, pack(`[${parts.join()}]`)];
  }
  yield [CATALOGUE_ID, pack(JSON.stringify(catalogue))];
  yield [REACH_ID, pack(`[${reach.join()}]`)];
}

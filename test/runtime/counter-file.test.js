import { expect, test } from 'vitest';
import { Chunk, emptyChunk, readEntries } from '../../src/runtime/counters/counter-file.ts';

test('a slot is read as a whole number, or as a float', () => {
  const bytes = emptyChunk(4, 0);
  const counts = new Chunk(bytes.buffer).add('name', 4);
  new BigInt64Array(counts.buffer, counts.byteOffset).set([7n, 2n ** 32n - 1n, 2n ** 32n + 5n]);
  counts[3] = 2 ** 53;
  expect([...readEntries(bytes)].map((entry) => [...entry.counts])).toEqual([[7, 2 ** 32 - 1, 2 ** 32 + 5, 2 ** 53]]);
});

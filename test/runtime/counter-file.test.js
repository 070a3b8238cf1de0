import { expect, test } from 'vitest';
import { Chunk, emptyChunk, readEntries } from '../../src/runtime/counters/counter-file.ts';

test('a slot is read as a whole number with its carry, or as a float', () => {
  const bytes = emptyChunk(4, 0);
  const counts = new Chunk(bytes.buffer).add('name', 4);
  new Int32Array(counts.buffer, counts.byteOffset).set([7, 0, -1, 0, 5, 1]);
  counts[3] = 2 ** 53;
  expect([...readEntries(bytes)].map((entry) => [...entry.counts])).toEqual([[7, 2 ** 32 - 1, 2 ** 32 + 5, 2 ** 53]]);
});

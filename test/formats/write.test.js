import { expect, test } from 'vitest';
import { read, write } from '../support/tracefiles.js';

const written = async (records) => write((await read(`SF:a.js\n${records.join('\n')}\nend_of_record\n`)).coverage);

test('every size of number is written as it was read', async () => {
  const counts = [0, 9, 10, 99, 100, 1e9, 2 ** 31 - 1, 2 ** 31, 2 ** 32, Number.MAX_SAFE_INTEGER];
  const lines = counts.map((count, i) => `DA:${i + 1},${count}`);
  const arms = [...counts, '-'].map((count, i) => `BRDA:1,0,${i},${count}`);
  expect((await written([...arms, ...lines])).match(/^(?:BR)?DA:.*/gm)).toEqual([...arms, ...lines]);
});

test('a long section loses no record', async () => {
  const lines = Array.from({ length: 30_000 }, (_, i) => `DA:${i + 1},${i * 7}`);
  expect((await written(lines)).match(/^DA:.*/gm)).toEqual(lines);
});

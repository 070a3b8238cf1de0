import { expect, test } from 'vitest';
import { loadTracefiles } from '../../src/formats/load.ts';
import { project, tracefile } from '../support/project.js';

const range = (length) => Array.from({ length }, (_, i) => i);

async function load(inputs, sources = []) {
  const box = project({ ...inputs, ...Object.fromEntries(sources.map((path) => [path, ''])) });
  const names = Object.keys(inputs).map((name) => box.path(name));
  return (await loadTracefiles(names, { root: box.dir, include: [], exclude: [] })).coverage;
}

test('files that wait for their place keep their counts while later shards use the same memory', async () => {
  // Over a megabyte waits in each shard, and each brings one file that no other has.
  const counts = (file, shard) => range(1500).map((line) => 2 ** 22 * (shard + 1) + file + line);
  const shard = (n) =>
    range(150)
      .map((file) => tracefile(`src/${file}.c`, counts(file, n)))
      .join('') + tracefile(`only-${n}.c`, [n, 7]);
  const coverage = await load({ a: shard(0), b: shard(1), c: shard(2) });
  for (const n of range(3)) expect([...coverage.get(`only-${n}.c`).lines.counts]).toEqual([n, 7]);
  const wrong = range(150).filter((file) =>
    coverage.get(`src/${file}.c`).lines.counts.some((count, line) => count !== 6 * 2 ** 22 + 3 * (file + line)),
  );
  expect(wrong).toEqual([]);
});

test('shards with the same paths in different packages are each placed in their own', async () => {
  const paths = range(210).map((i) => `src/${i}.js`);
  const shard = (count) => paths.map((path) => tracefile(path, [count])).join('');
  const coverage = await load(
    { 'web/one': shard(1), 'web/two': shard(2), 'api/one': shard(5) },
    paths.flatMap((path) => [`web/${path}`, `api/${path}`]),
  );
  const countsIn = (folder) => new Set(paths.map((path) => coverage.get(`${folder}/${path}`).lines.counts[0]));
  expect([countsIn('web'), countsIn('api')]).toEqual([new Set([3]), new Set([5])]);
});

test.each([5, 300])('%i lines and arms in falling order, each twice, are sorted and added up', async (size) => {
  const records = range(size).map((i) => `DA:${size - i},${size - i}\nBRDA:${size - i},0,1,${size - i}\n`);
  const { lines, branches } = (await load({ a: `SF:a.c\n${records.join('').repeat(2)}end_of_record\n` })).get('a.c');
  expect([...lines.numbers]).toEqual(range(size).map((i) => i + 1));
  expect([...lines.counts]).toEqual(range(size).map((i) => 2 * (i + 1)));
  expect([...branches.rows]).toEqual(range(size).flatMap((i) => [i + 1, 0, 1, 2 * (i + 1)]));
});

test('named arms and functions that share a line read the same with spaces around them', async () => {
  const records = ['FN:1,b', 'FN:1,a', 'FN:2,c', 'FN:2,c', 'FNDA:1,b', 'FNDA:2,a', 'FNDA:3,c', 'FNDA:4,c'];
  // Aa and BB have one hash.
  for (const arm of ['Aa,1', 'BB,2', 'jump to line 9,-', 'f(a, b),3', 'x,4,5', 'Aa,6']) records.push(`BRDA:1,0,${arm}`);
  const section = (path, end) => `SF:${path}\n${records.join(end)}${end}end_of_record\n`;
  const coverage = await load({ a: section('plain.py', '\n') + section('spaced.py', ' \n') });
  const [plain, spaced] = [coverage.get('plain.py'), coverage.get('spaced.py')];
  expect(plain.branches.labels).toEqual(['Aa', 'BB', 'f(a, b)', 'jump to line 9', 'x,4']);
  expect(plain.functions.map(({ name, rank, count }) => `${name} ${rank} ${count}`)).toEqual([
    'b 0 1',
    'a 1 2',
    'c 0 7',
  ]);
  expect([plain.branches, plain.functions]).toEqual([spaced.branches, spaced.functions]);
});

test('after many paths without sources, a namesake moves nothing and a whole match still does', async () => {
  const gone = range(200).map((i) => `lib/gone-${i}.c`);
  const found = range(5).map((i) => `src/found-${i}.c`);
  const coverage = await load({ a: [...gone, 'lib/main.c', ...found].map((path) => tracefile(path, [1])).join('') }, [
    'tools/main.c',
    ...found.map((path) => `app/${path}`),
  ]);
  expect([...coverage.keys()].filter((path) => !path.includes('gone')).sort()).toEqual([
    ...found.map((path) => `app/${path}`),
    'lib/main.c',
  ]);
});

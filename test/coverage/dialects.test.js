import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeFiles } from '../../src/coverage/merge.ts';
import { Sums } from '../../src/coverage/packed/sums.ts';
import { project, readLcov, tracefile } from '../support/project.js';
import { seeded } from '../support/seeded.js';
import { read, readPacked, write } from '../support/tracefiles.js';

const functions = (...names) => names.map((name) => `FN:1,${name} FNDA:1,${name}`).join(' ');
const blocks = (...ids) => ids.map((id) => `BRDA:1,${id},0,1 BRDA:1,${id},1,0`).join(' ');

async function summed(texts) {
  const sums = new Sums(() => {});
  for (const text of texts) await readPacked(text, (file) => sums.add(file));
  return write(sums.finish());
}
const merged = async (path, ...records) =>
  readLcov(await summed(records.map((each) => tracefile(path, [1], each))))[path];

test.each([
  [['(anonymous_3)'], ['Cache.get'], { 'Cache.get': 2 }],
  [['(anonymous_3)'], ['get@1'], { 'get@1': 2 }],
  [['f', '(anonymous_1)'], ['f', 'pick'], { f: 2, pick: 2 }],
  [['(anonymous_1)', '(anonymous_2)'], ['a', '(anonymous_1)'], { a: 2, '(anonymous_1)': 2 }],
  [['one'], ['other'], { one: 1, other: 1 }],
  [['(anonymous_0)'], ['a', 'b'], { '(anonymous_0)': 1, a: 1, b: 1 }],
])('the functions %j and %j of a line merge to %j', async (a, b, expected) => {
  expect((await merged('a.js', functions(...a), functions(...b))).functions).toEqual(expected);
});

test("a script's blocks are paired by their order on the line, and another language's by number", async () => {
  expect((await merged('a.js', blocks(0, 1), blocks(1, 2))).branches[1].flat()).toEqual([2, 0, 2, 0]);
  expect((await merged('a.c', blocks(0, 1), blocks(1, 2))).branches[1].flat()).toEqual([1, 0, 2, 0, 1, 0]);
});

test('an `if` that lost its `else` in a source map is still the same `if`', async () => {
  const { branches } = await merged('a.ts', `BRDA:1,4,0,1 ${blocks(5)}`, blocks(0, 1));
  expect(branches[1].flat()).toEqual([2, 0, 2, 0]);
});

test('dialects merge to the same in any order and grouping, packed or not', () => {
  const dialect = fc
    .tuple(fc.shuffledSubarray(['(anonymous_0)', '(anonymous_1)', 'a', 'A.a', 'b']), fc.subarray([0, 1, 2]))
    .map(([names, ids]) => tracefile('a.js', [1], `${functions(...names)} ${blocks(...ids)}`.trim()));
  return fc.assert(
    fc.asyncProperty(dialect, dialect, dialect, async (...texts) => {
      const [a, b, c] = await Promise.all(texts.map(async (text) => (await read(text)).coverage.get('a.js')));
      expect(mergeFiles(a, b)).toEqual(mergeFiles(b, a));
      const all = mergeFiles(mergeFiles(a, b), c);
      expect(all).toEqual(mergeFiles(a, mergeFiles(b, c)));
      expect(await summed(texts.toReversed())).toBe(write(new Map([['a.js', all]])));
    }),
    seeded(200),
  );
});

test.each([
  ['coverage/lcov.info', 'own.info'],
  ['coverage/coverage-final.json', 'own.json'],
])("Jest's %s fills the gaps of %s", (...inputs) => {
  const box = project(
    {
      'a.js':
        'class Cache {\n  get(a) { return a ? 1 : 2; }\n}\nconst pick = () => 1;\nmodule.exports = { Cache, pick };',
      'a.test.js': "test('a', () => { new (require('./a').Cache)().get(1); });",
      'test/b.js': "const { Cache, pick } = require('../a'); new Cache().get(0); pick();",
    },
    { tools: true },
  );
  expect(box.exec('jest', ['--coverage']).status).toBe(0);
  box.dascov('run -r json=own.json -r lcov=own.info node test/b.js');
  const { stdout } = box.dascov(['report', ...inputs, '-r', 'totals']);
  expect(stdout).toMatch(/Branches +100% +2\/2\nFunctions +100% +2\/2/);
});

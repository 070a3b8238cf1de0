import fc from 'fast-check';
import { expect, test } from 'vitest';
import { branchesFrom } from '../../src/coverage/branches.ts';
import { fileFromDetail } from '../../src/coverage/detail.ts';
import { linesFrom } from '../../src/coverage/lines.ts';
import { mergeFiles } from '../../src/coverage/merge.ts';
import { MEASURES } from '../../src/coverage/model.ts';
import { PackedFile } from '../../src/coverage/packed/file.ts';
import { Sums } from '../../src/coverage/packed/sums.ts';
import { tallyOf } from '../../src/coverage/totals.ts';
import { seeded } from '../support/seeded.js';
import { plain, read, readPacked, tracefiles } from '../support/tracefiles.js';

/** The numbers on either side of each step in packed size. */
const EDGES = [0, 1, ...[6, 14, 22, 30, 32].flatMap((bits) => [-3, -2, -1, 0].map((by) => 2 ** bits + by)), 2 ** 53];

const tallies = (file) => MEASURES.map((measure) => tallyOf(file, measure));

function expectSame(packed, file) {
  expect(plain(packed)).toEqual(plain(file));
  expect(tallies(packed)).toEqual(tallies(file));
}

test('numbers of every size come back exactly', () => {
  const file = {
    path: 'a',
    lines: linesFrom(EDGES.map((count, i) => [i + 1, count])),
    branches: branchesFrom([-1, ...EDGES].map((taken, arm) => ({ line: 1, block: 2 ** 32, arm, taken }))),
  };
  file.lines.checksums = Uint32Array.from(EDGES);
  expectSame(new PackedFile('a', file), file);
});

const count = fc.constantFrom(...EDGES);
const span = fc.tuple(fc.integer({ min: 1, max: 70 }), fc.nat(3), fc.nat(70), fc.constantFrom(9, 2 ** 27));
const name = fc.constantFrom('f', '', 'naïve', '関数', '😀');
const details = fc.record(
  {
    statements: fc.array(fc.record({ span, count })),
    functions: fc.array(fc.record({ name, declaration: span, body: span, count })),
    branches: fc.array(
      fc.record({ kind: name, span, block: fc.nat(99), arms: fc.array(fc.record({ span: fc.option(span), count })) }),
    ),
  },
  { noNullPrototype: true },
);

test('detail comes back whole, and adds up as it does unpacked', () =>
  fc.assert(
    fc.property(details, (detail) => {
      const file = fileFromDetail('a', detail);
      const packed = new PackedFile('a', file);
      expectSame(packed, file);
      packed.absorb(new PackedFile('a', file));
      // Only the order of the detail may differ, and merging with nothing sorts it.
      const nothing = fileFromDetail('a', { statements: [], functions: [], branches: [] });
      expectSame(mergeFiles(packed, nothing), mergeFiles(file, file));
      expect(tallies(packed)).toEqual(tallies(file));
    }),
    seeded(200),
  ));

test('merging in place gives what merging gives', () =>
  fc.assert(
    fc.asyncProperty(tracefiles, tracefiles, async (a, b) => {
      const text = [a, a, b, a, b, b].join('');
      const sums = new Sums(() => {});
      // Looking at a file between merges must not leave a stale view of it.
      await readPacked(text, (file) => sums.add(file).lines);
      const absorbed = sums.finish();
      const { coverage } = await read(text);
      expect([...absorbed.keys()]).toEqual([...coverage.keys()]);
      for (const [path, file] of coverage) expectSame(absorbed.get(path), file);
    }),
    seeded(200),
  ));

test('files keep their records while their neighbours grow, move and are discarded', () => {
  const fileOf = (seed, count) => ({
    path: `${seed}`,
    lines: linesFrom(Array.from({ length: 1 + ((seed * 7919) % 90_000) }, (_, i) => [i + 1, (i % 3) * count])),
  });
  const seeds = Array.from({ length: 30 }, (_, i) => i);
  const sums = new Sums(() => {});
  for (const count of [1, 100, 2 ** 40]) {
    for (const seed of seeds) {
      sums.add(new PackedFile(`${seed}`, fileOf(seed, count)));
      new PackedFile('left out', fileOf(seed + 1, 7)).discard();
    }
  }
  const absorbed = sums.finish();
  const bytesOf = ({ lines }) => Buffer.from(Float64Array.from([...lines.numbers, ...lines.counts]).buffer);
  const differing = seeds.filter(
    (seed) => !bytesOf(absorbed.get(`${seed}`)).equals(bytesOf(fileOf(seed, 101 + 2 ** 40))),
  );
  expect(differing).toEqual([]);
});

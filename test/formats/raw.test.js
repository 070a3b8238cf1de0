import { expect, test } from 'vitest';
import { expectRefusal, project, readLcov, tracefile } from '../support/project.js';

const at = { start: { line: 1, column: 0 }, end: { line: 1, column: 4 } };
const raw = (more) =>
  JSON.stringify({ 'a.js': { statementMap: { 0: at }, fnMap: {}, branchMap: {}, s: { 0: 1 }, f: {}, b: {}, ...more } });
const processFile = (digit) => `00000000-0000-4000-8000-00000000000${digit}.json`;

test.each([
  [
    "nyc's processes, without their notes or the idle ones",
    {
      [processFile(1)]: raw(),
      [processFile(2)]: '{}',
      [`processinfo/${processFile(1)}`]: '{"pid":1}',
      'out.json': raw(),
    },
    2,
  ],
  ['JSON of any name that is coverage', { 'unit.json': raw(), 'e2e/x.json': raw(), 'results.json': '{"a":1}' }, 2],
  ['a report, and not its raw data too', { 'lcov.info': tracefile('a.js', [1]), [`tmp/${processFile(1)}`]: raw() }, 1],
])('a folder search takes %s', (_, files, count) => {
  const box = project(Object.fromEntries(Object.entries(files).map(([name, text]) => [`data/${name}`, text])));
  const { stdout, stderr } = box.dascov('report data -r lcov=-');
  expect([readLcov(stdout)['a.js'].lines, stderr]).toEqual([{ 1: count }, '']);
});

test('idle processes alone, or a blank shard, are no coverage', () => {
  const box = project({ [`idle/${processFile(1)}`]: '{}', 'cut/a.json': raw(), 'cut/b.json': '' });
  expectRefusal(box.dascov('report idle'), /is empty/);
  expectRefusal(box.dascov('report cut'), /b\.json is empty/);
});

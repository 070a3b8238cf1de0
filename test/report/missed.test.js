import { once } from 'node:events';
import { expect, test } from 'vitest';
import { project, readLcov, tableRows, tracefile } from '../support/project.js';

const SHOP = `exports.price = (items, tax = 0.2) => {
  if (items.length > 9 || items.bulk) {
    console.log('bulk');
    return 0;
  }
  if (items.length > 0) tax += 0;
  switch (items.kind) {
    case 'gift':
      return 1;
  }
  return items.length ? items?.length : 'none';
};
exports.refund = (order) => {
  const all = order.items.map((item) => item && item.price);
  if (all) return 1;
  return 2;
};
exports.fail = () => {
  JSON.parse('');
  console.log(1);
  console.log(2);
};
`;
const FILES = {
  'src/shop.js': SHOP,
  'test/a.test.js': `const { price, fail } = require('../src/shop.js');
require('node:test')('prices', () => { price([1], 0); });
require('node:test')('fails', () => require('node:assert').throws(fail));`,
};
const headings = (text) => text.match(/^\S.*/gm);

test('each miss is said in words, once, with its code and a test that comes close', () => {
  const box = project(FILES);
  box.dascov('run --measure conditions --per-test -r missed=out.txt -- node --test');
  expect(headings(box.read('out.txt'))).toEqual([
    'src/shop.js:1  the default `0.2` was never used',
    'src/shop.js:2  `items.length > 9` was never true where it mattered',
    'src/shop.js:2  `items.bulk` was never true where it mattered',
    'src/shop.js:2  the if path was never taken',
    'src/shop.js:6  the else path was never taken',
    'src/shop.js:8  this case was never taken',
    'src/shop.js:11  `items` was never null or undefined',
    "src/shop.js:11  `'none'` was never chosen",
    'src/shop.js:13  `refund` was never called',
    'src/shop.js:20  this never ran',
  ]);
  expect(box.read('out.txt')).toContain(
    `    console.log(1);\n    console.log(2);\n    Closest test: test/a.test.js > fails\n`,
  );
});

test('a coverage file of lines gives what it can, and the change comes first', () => {
  const box = project({
    ...FILES,
    'a.diff': '--- a/src/shop.js\n+++ b/src/shop.js\n@@ -21 +21 @@\n-x\n+  console.log(2);\n',
  });
  box.dascov('run -r lcov=a.info -- node --test');
  const { stdout } = box.dascov('report a.info --diff a.diff -r missed');
  expect(headings(stdout).slice(0, 5)).toEqual([
    'In the change:',
    'src/shop.js:20  this never ran',
    'Elsewhere:',
    'src/shop.js:1  1 of 1 branch was never taken',
    'src/shop.js:2  1 of 4 branches was never taken',
  ]);
  expect(stdout.match(/^src\/shop\.js:1[3-7] .*/gm)).toEqual(['src/shop.js:13  `refund` was never called']);
});

test('a large project is cut, and says by how much', () => {
  const counts = Array.from({ length: 40 }, (_, i) => i % 2);
  const box = project({ 'a.info': Array.from({ length: 30 }, (_, i) => tracefile(`f${i}.js`, counts)).join('') });
  const lines = headings(box.dascov('report a.info -r missed').stdout);
  expect([lines.length, lines.at(-1)]).toEqual([101, expect.stringContaining('Not shown: 500 more in 30 files')]);
});

test('--group-by gives a row for each folder or package', () => {
  const sections = [
    ['a/src/x.js', [1, 0]],
    ['a/y.js', [1, 1]],
    ['b/p/z.go', [0]],
    ['top.js', [1]],
  ];
  const box = project({
    'a/package.json': '{}',
    'b/go.mod': 'module b',
    'a.info': sections.map((each) => tracefile(...each)).join(''),
  });
  const rows = (by) =>
    tableRows(box.dascov(`report a.info --group-by ${by}`).stdout).map((row) => row.replace(/ -/g, ''));
  expect(rows('package')).toEqual(['Package Branch Funcs Lines', './ 100%', 'a/ 75%', 'b/ 0%', 'All files 66.67%']);
  expect(rows('folder').slice(1, -1)).toEqual(['./ 100%', 'a/ 100%', 'a/src/ 50%', 'b/p/ 0%']);
  expect(box.dascov('report a.info --group-by package -r markdown').stdout).toContain(
    '| Package | Lines |\n|---|---|\n| ./ | 100% (1/1) |\n| a/ | 75% (3/4) |',
  );
});

test('report shows the counts so far of a run that is going, and passes no gate on them', async () => {
  const box = project({ 'server.js': "process.stdin.on('data', () => {\n  console.log('served');\n});" });
  const run = box.start('run -s -- node server.js');
  const served = async () => {
    run.stdin.write('\n');
    await once(run.stdout, 'data');
    return box.dascov('report -r lcov=-');
  };
  const [first, second] = [await served(), await served()];
  expect([first, second].map(({ status, stdout }) => [status, readLcov(stdout)['server.js'].lines[2]])).toEqual([
    [0, 1],
    [0, 2],
  ]);
  expect(second.stderr).toContain('a run is still going');
  expect(box.dascov('report --lines 1 --allow-unmeasured').status).toBe(2);
  run.stdin.end();
  await once(run, 'exit');
  expect(box.dascov('report -s --lines 100')).toMatchObject({ status: 0, stderr: '' });
});

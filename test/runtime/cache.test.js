import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { trimCache } from '../../src/run/cache-folder.ts';
import { posixTest, project } from '../support/project.js';

const program = { 'a.js': `console.log(process.argv.length > 5 ? 'many' : 'few');` };

test.each([
  ['emptied', () => ''],
  ['cut short', (text) => text.slice(0, -20)],
  ['altered', (text) => text.replace("'few'", "'bad'")],
])('a cache entry that was %s only costs time', (_, damage) => {
  const box = project(program);
  const cold = box.measure('node a.js');
  expect(box.measure('node a.js')).toEqual(cold);
  const [entry] = readdirSync(box.cache).map((name) => join(box.cache, name));
  writeFileSync(entry, damage(readFileSync(entry, 'utf8')));
  expect(box.measure('node a.js')).toEqual(cold);
});

test('a cache that cannot be written only costs time', () => {
  const { stdout, stderr, files } = project({ ...program, 'node_modules/.cache': 'a file' }).measure('node a.js');
  expect([stdout, stderr, files['a.js'].lines]).toEqual(['few\n', '', { 1: 1 }]);
});

test('the cache is under node_modules where there is one, and nowhere with --no-cache', () => {
  const box = project({ ...program, 'node_modules/.keep': '' });
  box.measure('node a.js', { flags: ['--no-cache'] });
  expect(readdirSync(box.dir).sort()).toEqual(['a.js', 'node_modules', 'out.lcov', 'package.json']);
  expect(readdirSync(box.path('node_modules/.cache'))).toEqual(['dascov-runs']);
  box.measure('node a.js');
  expect(readdirSync(box.path('node_modules/.cache/dascov'))).toHaveLength(1);
});

test('two files with the same text have their own counts', () => {
  const same = 'exports.f = () => 1;';
  const { files } = project({
    'a.js': `require('./b.js').f(); require('./c.js');`,
    'b.js': same,
    'c.js': same,
  }).measure('node a.js');
  expect([files['b.js'].functions, files['c.js'].functions]).toEqual([{ f: 1 }, { f: 0 }]);
});

// Under Wine, the times that the test sets do not hold.
posixTest('a cache past its bound loses the entries that were used longest ago', () => {
  const box = project(Object.fromEntries([1, 2, 3, 4, 5].map((age) => [`cache/${age}`, 'x'.repeat(10_000)])));
  for (const age of [1, 2, 3, 4, 5]) utimesSync(box.path(`cache/${age}`), 1e9 - age, 1e9 - age);
  trimCache(box.path('cache'), 0, 40_000);
  expect(readdirSync(box.path('cache')).sort()).toEqual(['1', '2', '3']);
});

test.each([
  ['a byte order mark', Buffer.from('\ufeffconsole.log(1);')],
  ['bytes that are not UTF-8', Buffer.from('console.log(1); // \xe9', 'latin1')],
])('a file with %s is not taken for a changed one', (_, bytes) => {
  const box = project();
  writeFileSync(box.path('a.js'), bytes);
  const { stderr, files } = box.measure('node a.js');
  expect([stderr, files['a.js'].lines]).toEqual(['', { 1: 1 }]);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DiffReader, parseDiff } from '../../src/change/diff.ts';
import { LineRanges } from '../../src/change/line-ranges.ts';
import { decoded } from '../../src/change/read-diff.ts';
import { seeded } from '../support/seeded.js';

const plain = (changes) =>
  changes.map(({ before, after, added, removed }) => [before, after, [...added.keys()], [...removed.keys()]]);
const read = (text) => plain(parseDiff('d', text));

const NAMES = 'diff --git a/é.js b/é.js\n--- a/é.js\n+++ b/é.js\n';
const DIFF = `${NAMES}@@ -1,3 +1,4 @@\n one\n--- two\n+++ 2\n+2½\n three\n@@ -9 +9,0 @@\n-end\n\\ No newline at end of file\n`;
const CHANGES = [['a/é.js', 'b/é.js', [2, 3], [2, 9]]];

test.each([
  ['LF', Buffer.from(DIFF)],
  ['CRLF', Buffer.from(DIFF.replaceAll('\n', '\r\n'))],
  ['CR CR LF', Buffer.from(DIFF.replaceAll('\n', '\r\r\n'))],
  ['CR', Buffer.from(DIFF.replaceAll('\n', '\r'))],
  ['CR, and a last LF', Buffer.from(`${DIFF.replaceAll('\n', '\r')}\n`)],
  ['a CR inside a line of source', Buffer.from(DIFF.replace('+2½', '+2\r+½'))],
  ['no last line end', Buffer.from(DIFF.trimEnd())],
  ['a last line of spaces', Buffer.from(`${DIFF}   \n`)],
  ['colours', Buffer.from(DIFF.replace(/^.+/gm, '\x1b[1;32m$&\x1b[m'))],
  ['a byte-order mark', Buffer.from(`\ufeff${DIFF}`)],
  ['Windows-1252', Buffer.from(DIFF, 'latin1')],
  ['UTF-16LE', Buffer.from(`\ufeff${DIFF}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(DIFF, 'utf16le').swap16()],
])('a diff with %s is read, wherever its chunks end', async (_, bytes) => {
  for (const size of [1, 2, 3, 7, bytes.length]) {
    const count = Math.ceil(bytes.length / size);
    const chunks = Array.from({ length: count }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
    const reader = new DiffReader('d');
    for await (const text of decoded(chunks)) reader.write(text);
    expect(plain(reader.end())).toEqual(CHANGES);
  }
});

test.each([
  ['a/x y b/z\nrename from x y\nrename to z', 'a/x y', 'b/z'],
  ['x z\nrename from x\nrename to z', 'x', 'z'],
  ['a/x "b/\\303\\251\\t\\""\ncopy from x\ncopy to "\\303\\251\\t\\""', undefined, 'b/é\t"'],
  ['a/x b/y b/x b/y\nnew file mode 100644', undefined, 'b/x b/y'],
  ['"a/\\303\\251" "b/\\303\\251"\ndeleted file mode 100644', 'a/é', undefined],
  ['a/x b/x\nindex 1..2\nBinary files a/x and b/x differ', 'a/x', 'b/x'],
])('a file without hunks has its names: %j', (header, before, after) => {
  expect(read(`diff --git ${header}\n${DIFF}`)).toEqual([[before, after, [], []], ...CHANGES]);
});

test.each([
  ['prose', 'nothing to commit\n', /not a unified diff/],
  ['a context diff', '*** a\n--- b\n***************\n', /line 3, no "\+\+\+"/],
  ['a merge', `${NAMES}@@@ -1 -1 +1 @@@\n`, /combined diff/],
  ['a hunk alone', '@@ -0,0 +1 @@\n+a\n', /line 1, a hunk belongs to no file/],
  ['a cut after the first line', 'diff --git a/x b/x\n', /ends after its names/],
  ['a cut after the names', NAMES, /ends after its names/],
  ['a cut in a hunk', `${NAMES}@@ -0,0 +1,2 @@\n+a\n`, /ends inside a hunk/],
  ['a short hunk', `${NAMES}@@ -0,0 +1,2 @@\n+a\n${DIFF}`, /line 6, a hunk has fewer/],
  ['a long hunk', `${NAMES}@@ -0,0 +1 @@\n+a\n+b\n`, /line 6, a hunk has more/],
  ['a long hunk with a blank line', `${NAMES}@@ -0,0 +1 @@\n+a\n \n+b\n`, /line 7, a hunk has more/],
  ['a hunk of other lines', `${NAMES}@@ -0,0 +1 @@\n-a\n`, /line 5, a hunk has other/],
  ['hunks out of order', `${NAMES}@@ -4,0 +5 @@\n+a\n@@ -0,0 +1 @@\n+b\n`, /out of order/],
  ['CR after LF', `${DIFF}${DIFF.replaceAll('é', 'x').replaceAll('\n', '\r')}`, /some with CR/],
])('%s is refused', (_, text, cause) => {
  expect(() => read(text)).toThrow(cause);
});

test('a diff may reach its limits, and not pass them', () => {
  const within = (limits) => () => {
    const reader = new DiffReader('d', limits);
    reader.write(DIFF + DIFF.replaceAll('é', 'x'));
    reader.end();
  };
  expect(within({ lines: 8, files: 2 })).not.toThrow();
  expect(within({ lines: 7, files: 2 })).toThrow('more than 7 lines');
  expect(within({ lines: 8, files: 1 })).toThrow('more than 1 files');
});

test('an added line keeps the column of its code, however long it is', () => {
  const lines = ['  a();', '} else {', ' // b', '}) + c', 'elsewhere', ` ${'x'.repeat(200_000)}`, ''];
  const [{ added }] = parseDiff('d', `${NAMES}@@ -0,0 +1,7 @@\n${lines.map((line) => `+${line}\n`).join('')}`);
  expect(Array.from(added.entries(), ([, column]) => column)).toEqual([2, undefined, undefined, 3, 0, 1, undefined]);
});

test('ranges hold the lines that were added to them, and no others', () => {
  const all = Array.from({ length: 12 }, (_, i) => i + 1);
  const property = fc.property(fc.subarray(all), (lines) => {
    const ranges = new LineRanges();
    for (const line of lines) ranges.add(line);
    expect([[...ranges.keys()], all.filter((line) => ranges.has(line)), ranges.size]).toEqual([
      lines,
      lines,
      lines.length,
    ]);
  });
  fc.assert(property, seeded(100));
});

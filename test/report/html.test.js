import { readdirSync, symlinkSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { bodyIn } from '../../src/report/html/page/body.ts';
import { missedStretches, notesOf } from '../../src/report/html/page/misses.ts';
import { posixTest, project, tracefile } from '../support/project.js';

/** Writes a report, and reads it as its script does. */
function reportOf(box, words) {
  box.dascov(`-r html ${words}`);
  const page = box.read('coverage/index.html');
  const index = JSON.parse(/id="index">(.*?)</.exec(page)[1]);
  const blocks = Array.from(page.matchAll(/id="block-\d+">(.*?)</g), ([, text]) =>
    gunzipSync(Buffer.from(text, 'base64')),
  );
  return {
    index,
    blocks,
    bodies: index.files.map(({ path, block: [block, place] }) => bodyIn(blocks[block], place, path)),
  };
}

posixTest('the page is one file, which embeds only sources under the root', () => {
  const paths = ['../secret.c', 'a.c', 'link.c'];
  const box = project({
    'a.c': 'one\ntwo\n',
    '../secret.c': 'hidden\nhidden\n',
    'c.lcov': paths.map((path) => tracefile(path, [1, 0])).join(''),
  });
  symlinkSync('../secret.c', box.path('link.c'));
  const { bodies, blocks } = reportOf(box, 'c.lcov');
  expect(readdirSync(box.path('coverage'))).toEqual(['index.html']);
  expect(bodies.map(({ texts }) => texts)).toEqual([undefined, ['one', 'two'], undefined]);
  expect(blocks.join('')).not.toContain('hidden');
});

test('a source has the lines that its producer counted, however it was saved', () => {
  const sources = {
    'bom.c': ['\ufeffé\nb', ['é', 'b']],
    'cr.c': ['a\rb\r', ['a', 'b']],
    'crlf.c': ['a\r\nb\r\n\r\n', ['a', 'b', '']],
    'final-newline.c': ['a\n', ['a', '']],
    'latin.c': [Buffer.from('é\x80\nb', 'latin1'), ['é€', 'b']],
    'separator.c': ['a\u2028a\nb', ['a\u2028a', 'b']],
    'separator.js': ['a\u2028b', ['a', 'b']],
    'short.c': ['a', undefined],
    'utf16.c': [Buffer.from('a\nb', 'utf16le'), ['a', 'b']],
  };
  const box = project({
    ...Object.fromEntries(Object.entries(sources).map(([path, [content]]) => [path, content])),
    'c.lcov': Object.keys(sources)
      .map((path) => tracefile(path, [1, 0]))
      .join(''),
  });
  expect(reportOf(box, 'c.lcov').bodies.map(({ texts }) => texts)).toEqual(
    Object.values(sources).map(([, texts]) => texts),
  );
});

test('each file keeps its own source and counts, across many blocks', () => {
  const files = Array.from({ length: 20 }, (_, i) => [`${i + 10}.c`, `${i}`.repeat(i === 7 ? 3e6 : 1e5 + i), i]);
  const box = project({
    ...Object.fromEntries(files),
    'c.lcov': files.map(([path, , count]) => tracefile(path, [count])).join(''),
  });
  const { bodies, blocks } = reportOf(box, 'c.lcov');
  expect(blocks.length).toBeGreaterThan(4);
  expect(bodies.map(({ texts, coverage }, i) => [texts[0] === files[i][1], ...coverage.lines.counts])).toEqual(
    files.map(([, , count]) => [true, count]),
  );
});

test('a live run gives the page the columns of what never ran, and why', () => {
  const box = project({ 'a.js': 'function f(a = 1) {\n  if (a) return a || 2;\n}\nf(3);\nconst g = () => 4;' });
  const [{ coverage }] = reportOf(box, '- a.js').bodies;
  expect(missedStretches(coverage)).toEqual([
    [1, 15, 1, 16],
    [2, 21, 2, 22],
    [5, 16, 5, 17],
  ]);
  expect(notesOf(coverage)).toEqual([
    [5, 'never called'],
    [1, 'default never used'],
    [2, 'never false'],
    [2, 'branch never taken'],
  ]);
});

/** A tracefile's section with a function of each size, one after another, none of them called. */
function uncalled(path, sizes) {
  const records = sizes.flatMap((size, i) => [
    `FN:${i * 20_000 + 1},f${size}`,
    ...Array.from({ length: size }, (_, line) => `DA:${i * 20_000 + 1 + line},0`),
  ]);
  return `SF:${path}\n${records.join('\n')}\nend_of_record\n`;
}

const listed = ({ functions }) => functions.map(({ name, lines: [hit, found] }) => `${name} ${found - hit}`);

test('every folder has its own eight worst functions, even if they are in one file', () => {
  const text =
    uncalled('a/x.c', [1, 9, 2, 8, 3, 7, 4, 6, 5, 10]) + uncalled('b/x.c', [20, 1]) + uncalled('b/y.c', [30]);
  expect(listed(reportOf(project({ 'c.lcov': text }), 'c.lcov').index)).toEqual(
    [30, 20, 10, 9, 8, 7, 6, 5, 4, 3, 1].map((size) => `f${size} ${size}`),
  );
});

test("in a project of many files, the top of the list takes functions' extents from the source", () => {
  const others = Array.from({ length: 150 }, (_, i) => uncalled(`${i}.c`, [1])).join('');
  const box = project({
    'a.js': 'function outer() {\n  const inner = () => {\n    a();\n  };\n  b();\n  c();\n  d();\n}',
    'c.lcov': `SF:a.js\nFN:1,outer\nFN:2,inner\nDA:2,0\nDA:3,0\nDA:5,0\nDA:6,0\nDA:7,0\nend_of_record\n${others}`,
  });
  expect(listed(reportOf(box, 'c.lcov').index)[0]).toBe('outer 4');
});

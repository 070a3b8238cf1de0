import { expect, test } from 'vitest';
import { project, tracefile } from '../support/project.js';

const changing = (path) => `--- a/${path}\n+++ b/${path}\n@@ -1 +1 @@\n-a\n+b\n`;

test('a drop of less than a hundredth of a point is rounded away from the limit', () => {
  const counts = Array(30_000).fill(1);
  const box = project({ 'old.info': tracefile('a.c', counts), 'new.info': tracefile('a.c', counts.with(0, 0)) });
  expect(box.dascov('report new.info --baseline old.info --max-drop 0')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('a drop of 0.01 points'),
  });
  expect(box.dascov('report new.info --baseline old.info --max-drop 1 -r markdown').stdout).toContain(
    'a drop of under 0.01',
  );
});

test('a baseline without lines passes no gate on a drop', () => {
  const box = project({ 'old.info': tracefile('a.c', []), 'new.info': tracefile('a.c', [1]) });
  const { status, stderr } = box.dascov('report new.info --baseline old.info --max-drop 5');
  expect([status, stderr]).toEqual([1, expect.stringContaining('the baseline has none. To let that pass')]);
});

test('a changed file of which the input has only totals passes no gate on the change', () => {
  const box = project({ 'a.info': tracefile('a.c', [], 'LF:9 LH:9'), 'a.diff': changing('a.c') });
  const { status, stderr } = box.dascov('report a.info --diff a.diff --changed 50');
  expect([status, stderr]).toEqual([1, expect.stringContaining('the input has only totals for a.c')]);
});

test('a source that git takes for binary, and that no input has, passes no gate on the change', () => {
  const diff = (path) =>
    `diff --git a/${path} b/${path}\nindex 1..2 100644\nBinary files a/${path} and b/${path} differ\n`;
  const box = project({ 'a.info': tracefile('a.js', [1]), 'source.diff': diff('b.js'), 'image.diff': diff('b.png') });
  expect(
    ['source', 'image'].map((name) => box.dascov(`report a.info --diff ${name}.diff --changed 50`).status),
  ).toEqual([2, 0]);
});

test('the ratchet leaves a number of misses that is only just met, and a measure that a file lacks', () => {
  const settings = '{"lines":-1,"branches":10}';
  const box = project({
    'dascov.config.json': settings,
    'a.info': tracefile('a.c', [1, 0], 'BRDA:1,0,0,1'),
    'b.info': tracefile('b.go', [1]),
  });
  expect(box.dascov('report a.info b.info --ratchet --allow-empty').status).toBe(0);
  expect(box.read('dascov.config.json')).toBe(settings);
  box.dascov('report a.info --ratchet');
  expect(box.read('dascov.config.json')).toBe('{"lines":-1,"branches":100}');
});

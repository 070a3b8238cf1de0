import { expect, test } from 'vitest';
import { checkDrop } from '../../src/gate/drop.ts';
import { expectRefusal, project, tracefile } from '../support/project.js';

const adding = (line) => `--- a.js\n+++ a.js\n@@ -${line - 1},0 +${line} @@\n+code\n`;

test.each([
  ['BRDA:1,0,0,0 BRDA:2,1,0,1 BRDA:2,1,1,-', '50', 0, /^$/],
  ['BRDA:1,0,0,0 BRDA:2,1,0,1 BRDA:2,1,1,-', '51', 1, /changed branches: 50% \(1 of 2\).*\n {2}a\.js:2\n$/],
  ['BRDA:1,0,0,0', '100', 0, /^$/],
  ['', '0', 1, /did not record them for a\.js/],
  ['BRF:2 BRH:2', '0', 1, /did not record them for a\.js/],
])('with line 2 changed, "%s" at --changed-branches %s ends with %i', (records, percent, status, message) => {
  const box = project({ 'c.lcov': tracefile('a.js', [1, 1], records), diff: adding(2) });
  expect(box.dascov(`c.lcov --diff diff --changed-branches ${percent}`)).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
});

test('in a live run, a new case counts on its own line, and is in the reports', () => {
  const box = project({ 'a.js': 'switch (1) {\n  case 1: break;\n  case 2:\n}\n', diff: adding(3) });
  const { status, stderr } = box.dascov('run --diff diff --changed-branches 1 -r markdown=m -r github=g node a.js');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/\(0 of 1\).*\n {2}a\.js:3\n$/)]);
  expect(box.read('m')).toContain('| a.js | 3 |');
  expect(box.read('g')).toContain('file=a.js,line=3,endLine=3,title=Partly covered');
});

const tally = (hit, found) => ({ hit, found });

test.each([
  [tally(8, 10), tally(7, 10), '10', true, 'a drop of 10 points'],
  [tally(2, 3), tally(1, 3), '33.33', false, 'a drop of 33.34 points'],
  [tally(2, 3), tally(1, 3), '33.334', true, 'a drop of 33.33 points'],
  [tally(1e6, 1e6), tally(999_999, 1e6), '0', false, 'a drop of 0.01 points'],
  [tally(1, 3), tally(2, 6), '0', true, 'no drop'],
])('from %o to %o, --max-drop %s passes: %s', (before, after, points, passed, text) => {
  expect(checkDrop({ before, after, branches: {} }, points, false)).toEqual([
    { passed, text: expect.stringContaining(text) },
  ]);
});

test.each([
  ['BRDA:1,0,0,1 BRDA:1,0,1,0', /branches against the baseline: 100% to 50%/],
  ['', /branches against the baseline: the input did not record them/],
])('--max-drop fails on branches alone: "%s"', (records, message) => {
  const box = project({
    'base.lcov': tracefile('a.js', [1], 'BRDA:1,0,0,1'),
    'c.lcov': tracefile('a.js', [1], records),
  });
  expect(box.dascov('c.lcov --baseline base.lcov --max-drop 0.5')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});

test.each([
  ['--changed-branches 80', /--changed-branches needs a change/],
  ['--max-drop 1', /--max-drop needs an earlier run/],
])('%s is refused', (words, cause) => {
  expectRefusal(project({ 'c.lcov': tracefile('a.js', [1]) }).dascov(`c.lcov ${words}`), cause);
});

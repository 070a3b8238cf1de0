import { expect, test } from 'vitest';
import { hitsNeeded, judge } from '../../src/gate/percent.ts';
import { expectRefusal, project, tracefile } from '../support/project.js';

test.each([
  [100, '57', 57],
  [100, '7', 7],
  [3, '66.67', 3],
  [3, '66.666666666666666666', 2],
  [3, '66.666666666666666667', 3],
  [10, '0', 0],
])('of %i, %s%% takes %i', (found, percent, hits) => {
  expect(hitsNeeded(found, percent)).toBe(hits);
});

test('a failure gives figures that do not seem to meet the threshold', () => {
  expect(judge('lines', 'line', { hit: 2, found: 3 }, '66.67').text).toBe(
    'lines: 66.667% (2 of 3) is below the required 66.67%; 1 more line would pass',
  );
});

const files = {
  'c.lcov': tracefile('core/a.js', [1, 1], 'FN:1,f FNDA:1,f BRDA:1,0,0,1 BRDA:1,0,1,0') + tracefile('b.js', [1, 0]),
  'lines.lcov': tracefile('c.js', [1]),
  'full.lcov': tracefile('d.js', [1], 'FNF:0 BRF:0'),
  'two.lcov': tracefile('e.js', [1, 0, 0]),
  'empty.lcov': '',
};

test.each([
  ['c.lcov --lines 75 --functions 100 --branches 50', 0, /^$/],
  ['c.lcov --branches 50.5', 1, /branches: 50% \(1 of 2\) is below the required 50\.5%; 1 more branch would pass/],
  ['c.lcov --lines 75 --per-file', 1, /^dascov: lines of b\.js: 50%.*\n$/],
  ['c.lcov --100', 1, /branches: .*\n.*lines: /],
  ['full.lcov --100', 0, /^$/],
  ['full.lcov --branches 100', 0, /^$/],
  ['c.lcov --check-coverage', 1, /required 90%/],
  ['lines.lcov --branches 0', 1, /branches: the input did not record them\./],
  ['c.lcov lines.lcov --branches 1', 1, /did not record them for c\.js/],
  ['c.lcov --statements 1', 1, /LCOV has none/],
  ['c.lcov -n nothing/ --lines 0', 1, /everything was excluded/],
  ['c.lcov absent/*.info --lines 1', 2, /matches no file/],
  ['c.lcov empty.lcov --lines 1', 2, /is empty/],
  ['lines.lcov --branches 90 --allow-empty', 0, /^$/],
  ['absent.lcov empty.lcov --lines 90 --allow-empty', 0, /warning: cannot find/],
  ['c.lcov --lines 90 --allow-empty', 1, /required 90%/],
  ['c.lcov --lines -1 --branches=-1 --per-file', 0, /^$/],
  ['c.lcov lines.lcov --lines=-0', 1, /required 100%/],
  ['two.lcov --lines=-1', 1, /lines: 2 of 3 missed, and at most 1 may be; 1 more line would pass/],
  ['c.lcov --lines=-1.5', 2, /whole number of misses/],
  ['c.lcov --lines 0.57', 0, /warning: --lines is 0\.57%.*write 57\n$/],
  ['c.lcov --lines 100.01', 2, /from 0 to 100/],
  ['c.lcov --lines 1e1', 2, /from 0 to 100/],
])('report %s ends with %i', (words, status, message) => {
  const result = project(files).dascov(`report ${words}`);
  expect(result.stderr).toMatch(message);
  expect(result.status).toBe(status);
});

test('the settings take a number of misses, for a glob and for each of its files', () => {
  const settings = { lines: -3, thresholds: { '*.js': { lines: -1, perFile: true } } };
  const box = project({ ...files, 'dascov.config.json': JSON.stringify(settings) });
  expect(box.dascov('report c.lcov two.lcov')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^dascov: lines of e\.js: 2 of 3 missed.*\n$/),
  });
});

test('damaged input is summarized, and passes no gate even with --allow-empty', () => {
  const box = project({ 'c.lcov': `${tracefile('a.js', [1])}SF:b.js\nDA:1,1` });
  expect(box.dascov('c.lcov').status).toBe(0);
  const gated = box.dascov('c.lcov --lines 1 --allow-empty');
  expectRefusal(gated, /no gate passes on incomplete data: c\.lcov:5/);
  expect(gated.stdout).toContain('TOTAL');
});

test('a live run that lost counts passes no gate', () => {
  const box = project({
    'a.js': `require('child_process').spawnSync('node', ['b.js']);`,
    'b.js': `process.kill(process.pid, 'SIGKILL');`,
  });
  expectRefusal(box.dascov('--lines 1 - a.js', { env: { DASCOV_NO_MMAP: '1' } }), /no gate passes.*never reported/);
});

test.each([
  ['--statements 100 - a.js', 1],
  ['--statements 50 - a.js', 0],
  ['--statements 100 - a.js fail', 7],
  ['run --all --lines 0 -- node -e 0', 1],
])('a live run "%s" ends with %i', (words, status) => {
  expect(project({ 'a.js': 'if (process.argv[2]) process.exitCode = 7; if (!process) 1;' }).dascov(words).status).toBe(
    status,
  );
});

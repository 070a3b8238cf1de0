import { chmodSync, lstatSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withNumbers } from '../../src/settings/edit-json.ts';
import { expectRefusal, posixTest, project, tracefile } from '../support/project.js';

const SETTINGS = 'dascov.config.json';
const lcov = tracefile('core/a.js', [1, 1, 0]) + tracefile('core/b.js', [1]) + tracefile('c.js', [1, 0, 0]);

test('each threshold rises to its own figure, and stays of its kind', () => {
  const settings = (all, core, each, misses, none) =>
    `{"lines":${all}, "changed":10,"diff":"d", "thresholds":{"core/**":{"lines":${core}},\r\n\t"core/*":{"perFile":true,"lines":${each}},` +
    `"**":{"lines":${misses}},"core/b.js":{"lines":${none}},"c.js":{"lines":33.333}}}`;
  const box = project({ 'c.lcov': lcov, d: '', [SETTINGS]: settings(0, '"50%"', '1e1', -9, -1) });
  expect(box.dascov('report c.lcov --ratchet')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('lines of core/*: 10 to 66.66'),
  });
  expect(box.read(SETTINGS)).toBe(settings(57.14, '"75%"', 66.66, -3, 100));
  expect(box.dascov('report c.lcov').status).toBe(0);
});

test.each([
  ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('only the number that counts is changed in %s', (_, encode) => {
  const json = (number) => encode(`{"lines":1,"é":{"lines":2,"l\\u0069nes" : ${number}}}\r\n`);
  expect(withNumbers(json(3), [{ keys: ['é', 'lines'], text: '45.5' }])).toEqual(json(45.5));
});

posixTest('package.json is written through a link, with its permissions and what the program wrote', () => {
  const manifest = (version, lines) => JSON.stringify({ version, dascov: { lines, ratchet: true } });
  const box = project({
    'real.json': manifest('1', 5),
    'a.js': `require('fs').writeFileSync('real.json', '${manifest('1.1', 5)}');`,
  });
  rmSync(box.path('package.json'));
  symlinkSync('real.json', box.path('package.json'));
  chmodSync(box.path('real.json'), 0o660);
  expect(box.dascov('run node a.js').status).toBe(0);
  expect(readFileSync(box.path('real.json'), 'utf8')).toBe(manifest('1.1', 100));
  expect(lstatSync(box.path('package.json')).isSymbolicLink()).toBe(true);
  expect(statSync(box.path('real.json')).mode & 0o777).toBe(0o660);
});

test.each([
  [['report c.lcov --ratchet --branches 1'], 1, /did not record/],
  [['report c.lcov cut.lcov --ratchet'], 2, /incomplete data/],
  [['report c.lcov absent.lcov --allow-empty --ratchet'], 0, /may be incomplete/],
  [['report c.lcov -n core/ --ratchet'], 0, /--include selects other code/],
  [['run --ratchet node a.js 3'], 3, /the program failed/],
  [['run node a.js 3', 'report --ratchet'], 0, /the program failed/],
  [['run -n a.js node a.js 0', 'report --ratchet'], 0, /the last run measured other files/],
])('%s raises nothing', (lines, status, reason) => {
  const box = project({
    'c.lcov': lcov,
    'cut.lcov': 'SF:d.js\nDA:1,1',
    'a.js': 'process.exitCode = Number(process.argv[2]);',
    [SETTINGS]: '{"lines":5}',
  });
  expect(lines.map((line) => box.dascov(line)).at(-1)).toMatchObject({ status, stderr: expect.stringMatching(reason) });
  expect(box.read(SETTINGS)).toBe('{"lines":5}');
});

test("without a threshold in dascov's own settings, the program is not run", () => {
  const result = project({ '.nycrc': '{"lines":5}', 'a.js': 'console.log(1)' }).dascov('run --ratchet node a.js');
  expectRefusal(result, /--ratchet needs a threshold/);
  expect(result.stdout).toBe('');
});

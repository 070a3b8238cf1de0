import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { expectRefusal, project, repository, tracefile } from '../support/project.js';

const lcov = { 'c.lcov': tracefile('core/a.js', [1, 1]) + tracefile('gen/b.js', [1, 0]) };
const json = (name, value) => ({ [name]: JSON.stringify(value) });
const own = (value) => json('dascov.config.json', value);
const isValid = new Ajv({ allowUnionTypes: true }).compile(
  JSON.parse(readFileSync(join(repository, 'dist/schema.json'), 'utf8')),
);

test.each([
  ['the file', own({ lines: 80 }), '', 1],
  ['package.json', json('package.json', { dascov: { lines: 75, perFile: true } }), '', 1],
  ['a file saved on Windows', { 'dascov.config.json': '\ufeff{\r\n"lines": 80\r\n}' }, '', 1],
  ['a flag over a setting', own({ lines: 80 }), ' --lines 75', 0],
  ['a negated flag over a setting', own({ lines: 75, 'per-file': true }), ' --no-per-file', 0],
  ['--no-check-coverage', own({ lines: 80 }), ' --no-check-coverage', 0],
  ['a threshold for a glob', own({ thresholds: { 'core/**': { lines: 100 } } }), '', 0],
  ['a missed threshold for a glob', own({ lines: 1, thresholds: { gen: { lines: 51 } } }), '', 1],
  ['a glob that matches nothing', own({ thresholds: { 'kore/**': { lines: 1 } } }), '', 1],
  ["own settings over nyc's", { ...own({}), ...json('.nycrc', { 'check-coverage': true }) }, '', 0],
  ["nyc's default of 90", json('.nycrc.json', { checkCoverage: true, statements: 0 }), '', 1],
  ["nyc's thresholds without check-coverage", json('package.json', { nyc: { lines: 99 } }), '', 0],
  ["nyc's thresholds with --check-coverage", json('package.json', { nyc: { lines: 70 } }), ' --check-coverage', 0],
  ["c8's 100", json('.c8rc.json', { 100: true }), '', 1],
  [
    'a file that .nycrc extends',
    {
      ...json('.nycrc', { extends: './base.json', lines: 76 }),
      ...json('base.json', { 'check-coverage': true, lines: 1 }),
    },
    '',
    1,
  ],
  ["c8's exclude, a folder", json('package.json', { c8: { 'check-coverage': true, exclude: ['gen'] } }), '', 0],
  ["nyc's exclude, which is no prefix", json('.nycrc', { 'check-coverage': true, exclude: ['ge'] }), '', 1],
  ["nyc's negated exclude", json('.nycrc', { 'check-coverage': true, exclude: ['gen/**', '!**/b.js'] }), '', 1],
])('the gate follows %s', (_, files, flags, status) => {
  expect(project({ ...lcov, ...files }).dascov(`report c.lcov${flags}`).status).toBe(status);
});

test("nyc's settings choose reports and files, and the keys that dascov cannot honour are named", () => {
  const settings = {
    all: true,
    exclude: ['skip.js'],
    reporter: ['lcovonly', 'house-style'],
    'report-dir': 'out',
    colour: true,
    'temp-dir': 't',
  };
  const box = project({ ...json('.nycrc', settings), 'test/a.js': '1;', 'b.js': '1;', 'skip.js': '1;' });
  expect(box.dascov('run node test/a.js').stderr.replaceAll('\\', '/')).toBe(
    'dascov: warning: .nycrc: dascov cannot honour colour, the reporter house-style\ndascov: wrote out/lcov.info\n',
  );
  expect(box.read('out/lcov.info').match(/^SF:.*/gm)).toEqual(['SF:b.js', 'SF:test/a.js']);
});

test("a short form keeps its own report, and does not take nyc's settings", () => {
  expect(project({ ...lcov, ...own({ reporter: ['totals'], exclude: 'gen/' }) }).dascov('c.lcov').stdout).toMatch(
    /TOTAL +2 +0/,
  );
  expect(project({ ...lcov, ...json('.nycrc', { 'check-coverage': true }) }).dascov('c.lcov').status).toBe(0);
});

test('paths in settings start from the root', () => {
  const box = project({
    ...lcov,
    ...json('web/dascov.config.json', { reporter: ['lcov=x.info', 'json'], reportDir: 'out' }),
  });
  box.dascov('report c.lcov --root web');
  expect([box.exists('web/x.info'), box.exists('web/out/coverage-final.json')]).toEqual([true, true]);
});

test.each([
  [{ linse: 80 }, /dascov\.config\.json: unknown key "linse"\. Did you mean lines\?/],
  [{ lines: 101 }, /"lines" takes a percentage from 0 to 100/],
  [{ all: 'yes' }, /"all" takes true or false/],
  [{ exclude: [1] }, /"exclude" takes a list of texts/],
  [{ thresholds: { 'a/**': { line: 1 } } }, /"a\/\*\*": unknown key "line"/],
  [{ watermarks: { line: [1, 2] } }, /"watermarks" has "line"/],
  [[], /must be a JSON object/],
])('%j is refused, by the schema too', (settings, cause) => {
  expectRefusal(project({ ...lcov, ...own(settings) }).dascov('report c.lcov'), cause);
  expect(isValid(settings)).toBe(false);
});

test('the schema takes good settings', () => {
  expect(
    isValid({
      $schema: 'x',
      lines: 80.5,
      perFile: true,
      'skip-full': true,
      engine: 'fast',
      watermarks: { lines: [80, 95] },
      thresholds: { 'a/**': { 100: true } },
    }),
  ).toBe(true);
});

test('broken JSON is placed', () => {
  expectRefusal(
    project({ ...lcov, '.nycrc': '{\n"lines": 1,\n}' }).dascov('report c.lcov'),
    /\.nycrc:3: not valid JSON/,
  );
});

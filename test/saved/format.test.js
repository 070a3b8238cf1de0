// fixtures/saved-run-v1 has a saved run in format 1, and the files that it was measured from. Never save it again.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatLcov, formatSummary, readTracefile } from '../../dist/index.js';
import { RunDecoder } from '../../src/saved/file.ts';
import { forSharing } from '../../src/saved/travel.ts';
import { expectRefusal, project, readLcov, repository } from '../support/project.js';
import { seeded } from '../support/seeded.js';

const fixture = (name) => readFileSync(join(repository, 'fixtures/saved-run-v1', name), 'utf8');
const SAVED = fixture('run.dascov');
const RECORDS = SAVED.split('\n').slice(0, -2);
const checkout = (saved = SAVED) => project({ ...JSON.parse(fixture('project.json')), 'run.dascov': saved });
const sealed = (lines) => `${lines.join('\n')}\nend ${crc32(lines.join('')).toString(16).padStart(8, '0')}\n`;

function decode(bytes) {
  const runs = [];
  const decoder = new RunDecoder('a.dascov', 'Save it again', { layouts: new Map(), onRun: (run) => runs.push(run) });
  decoder.push(Buffer.from(bytes));
  decoder.end();
  return runs;
}

test('a saved run in format 1 still gives its counts, its losses and the verdict of its runner', () => {
  const box = checkout();
  const { status, stdout, stderr } = box.dascov('report run.dascov -r lcov=- --allow-unmeasured');
  expect(readLcov(stdout)).toMatchObject({
    'api/tax.py': { lines: { 1: 1, 2: 0 } },
    'src/price.js': { lines: { 1: 2, 2: 1, 4: 2, 5: 1 }, functions: { net: 1, gross: 1 } },
  });
  expect(stdout).toContain('MCF:4\nMCH:1\n');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/Jest: .*50%.*did not see: src\/idle\.js/s)]);
  expectRefusal(box.dascov('report run.dascov'), /src\/legacy\.js is lost/);
});

test('a saved run is refused wherever it is cut or changed', () => {
  const bytes = Buffer.from(SAVED.trimEnd());
  const damaged = [
    ...Array.from(bytes, (_, at) => bytes.subarray(0, at)),
    ...Array.from(bytes, (byte, at) => Uint8Array.from(bytes).with(at, byte ^ 1)),
    ...RECORDS.map((record) => SAVED.replace(`${record}\n`, '')),
    `${SAVED}done\n`,
  ];
  for (const each of damaged) expect(() => decode(each)).toThrow(/^a\.dascov (?:is damaged|is cut short|has other)/);
});

test.each([
  ['cut short', SAVED.slice(0, SAVED.lastIndexOf('end ')), /run\.dascov is cut short/],
  ['cut within its heading', SAVED.slice(0, 9), /run\.dascov is damaged/],
  ['empty', '', /run\.dascov is empty/],
  ['edited', SAVED.replace('"functions":100', '"functions":10'), /run\.dascov is damaged: its checksum is wrong/],
  ['of a newer format', SAVED.replace('run 1', 'run 2'), /run\.dascov is from a newer dascov \(format 2\)/],
])('one that is %s is refused by name', (_, saved, message) => {
  expectRefusal(checkout(saved).dascov('report run.dascov --no-check-coverage'), message);
});

test('a later version may add keys, and records that no gate of this one passes over', () => {
  const whole = RECORDS.filter((record) => !record.startsWith('problem '));
  const gate = (records) => checkout(sealed(records)).dascov('report run.dascov --functions 1 --exclude api/');
  expect(gate(whole.map((record) => record.replace(/^\w+ \{/, '$&"later":[1],'))).status).toBe(0);
  expectRefusal(gate([...whole, 'compiled {"path":"dist/main.js"}']), /run\.dascov: .*cannot count \(compiled\)/);
});

test("a runner's reports in a saved run write nothing", () => {
  const reports = JSON.stringify(['made', '../made'].map((folder) => ({ name: 'lcov', folder, root: '' })));
  const saved = sealed(RECORDS.map((record) => record.replace('"reports":[]', `"reports":${reports}`)));
  expect(decode(saved)[0].runners[0].reports).toHaveLength(2);
  const box = checkout(saved);
  box.write({ 'runs/1.dascov-run': saved });
  for (const input of ['run.dascov', 'runs']) expect(box.dascov(`report ${input}`).stdout).toContain('src/price.js');
  expect([box.exists('made'), box.exists('../made')]).toEqual([false, false]);
});

/** Each place in a JSON value, as the object that holds it and its key there. */
const placesIn = (value) =>
  typeof value === 'object' && value
    ? Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])])
    : [];

test('wrong data under a right checksum is read or refused, and never crashes', async () => {
  const box = checkout();
  const odd = fc.constantFrom(undefined, -1, 0, 0.5, 7, 2 ** 32, '', '/', '..', 'run', '\0', '**', '__proto__', [], {});
  const edit = fc.tuple(fc.integer({ min: 1, max: RECORDS.length - 1 }), fc.nat(), fc.oneof(odd, fc.jsonValue()));
  const outcomes = new Set();
  const holds = async ([line, place, value]) => {
    const [, name, json] = /^(\S+) (.*)/.exec(RECORDS[line]);
    const record = JSON.parse(json);
    const places = placesIn(record);
    const [holder, key] = places[place % places.length];
    holder[key] = value;
    box.write({ 'odd.dascov': sealed(RECORDS.with(line, `${name} ${JSON.stringify(record)}`)) });
    try {
      const coverage = await readTracefile(box.path('odd.dascov'), { root: box.dir });
      expect(formatLcov(coverage) + formatSummary(coverage)).not.toMatch(/NaN|undefined/);
      outcomes.add('read');
    } catch (error) {
      expect([error.name, error.message]).toEqual(['InputError', expect.stringContaining('odd.dascov')]);
      outcomes.add('refused');
    }
  };
  await fc.assert(fc.asyncProperty(edit, holds), seeded(300));
  expect(outcomes.size).toBe(2);
});

test.each([
  ['/home/me/app/src/a.js is lost', 'src/a.js is lost'],
  ['nothing under /home/me/app, nor in /home/me/application/a.js', 'nothing under ., nor in …/a.js'],
  ['see (/tmp/run-1/log) and C:\\Users\\me\\log', 'see (…/log) and …/log'],
  ['src/(shop)/home/me/app/a.js at http://localhost/a/b.js', 'src/(shop)/home/me/app/a.js at http://localhost/a/b.js'],
])('a problem that leaves the machine has no absolute path: %s', (text, shared) => {
  const run = { problems: [{ kind: 'unmeasured', text }], runners: [] };
  expect(forSharing(run, '/home/me/app').problems[0].text).toBe(shared);
});

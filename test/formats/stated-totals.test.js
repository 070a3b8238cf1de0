import { expect, test } from 'vitest';
import { project, tracefile } from '../support/project.js';

const BOTH_OF_A = 'MCDC:1,2,t,1,0,a MCDC:1,2,f,1,0,a';
const totalsIn = (lcov) => /MCF:(\d+)\nMCH:(\d+)/.exec(lcov)?.slice(1).reverse().join('/');

test.each([
  ['totals alone', 'MCF:4 MCH:1', '1/4'],
  ['one sense of each condition', 'MCDC:1,2,t,1,0,a MCDC:1,2,t,1,1,b', '2/4'],
  ['one condition of two', BOTH_OF_A, '2/4'],
  ['fewer records than stated', `${BOTH_OF_A} MCF:6 MCH:3`, '3/6'],
  ['a miss that the totals deny', 'MCDC:1,1,t,1,0,a MCDC:1,1,f,0,0,a MCF:4 MCH:4', '3/4'],
  ['an unreachable outcome in the total', 'MCDC:1,1,t,0,0,a MCDC:1,U1,f,0,0,a MCF:2 MCH:0', '0/1'],
])('%s fail a gate, also once merged and written', (_, records, totals) => {
  const box = project({ 'a.info': tracefile('a.c', [1], records), 'b.info': tracefile('a.c', [1], 'MCF:0 MCH:0') });
  for (const inputs of ['a.info', 'b.info out.info']) {
    expect(box.dascov(`report ${inputs} --conditions 90 -r lcov=next.info`).status).toBe(1);
    expect(totalsIn(box.read('next.info'))).toBe(totals);
    box.write({ 'out.info': box.read('next.info') });
  }
});

test('stated conditions outlast --append, and are passed over unless asked for', () => {
  const box = project({ 'a.info': tracefile('a.c', [1], 'MCF:4 MCH:1'), 'b.js': 'exports.one = 1;\n' });
  expect(box.dascov('--append a.info b.js').status).toBe(0);
  expect(totalsIn(box.read('a.info'))).toBe('1/4');
  expect(box.dascov('report a.info -r lcov=-').stdout).not.toContain('MCF');
});

const OTHER_MEASURES = [
  ['lines', 'LF:4 LH:1', 'DA:1,1'],
  ['branches', 'BRF:4 BRH:1', 'BRDA:1,0,0,1'],
  ['functions', 'FNF:4 FNH:1', 'FN:1,f FNDA:1,f'],
];
const section = (records) => `SF:a.c\n${records.replaceAll(' ', '\n')}\nend_of_record\n`;

test.each(OTHER_MEASURES)("fewer records in another input do not hide a total's missed %s", (name, totals, records) => {
  const box = project({ 'a.info': section(totals), 'b.info': section(`DA:1,1 ${records}`) });
  for (const inputs of ['a.info b.info', 'b.info a.info'])
    expect(box.dascov(`report ${inputs} --${name} 90`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(`only those are counted: a.c\n.*${name}: the totals of one input have more`),
    });
});

test.each(OTHER_MEASURES)('missed %s that only the total of their section has are told of', (name, totals, records) => {
  const box = project({ 'a.info': section(`DA:1,1 ${records} ${totals}`) });
  expect(box.dascov(`report a.info --${name} 90`).stderr).toMatch(`total has more ${name} than its records`);
});

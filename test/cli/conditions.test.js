import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { expectRefusal, project, repository, tableRows, tracefile } from '../support/project.js';

const EITHER = 'exports.f = (a, b) => {\n  if (a || b) return 1;\n  return 0;\n};\n';
const calling = (...calls) => calls.map((args) => `require('./src/f.js').f(${args});`).join('');
const FILES = { 'src/f.js': EITHER, 'test.js': calling('1, 0', '0, 0') };
const records = (text) => text.match(/^MC.*/gm);
const OUTCOMES = ['MCDC:2,2,t,1,0,a', 'MCDC:2,2,f,1,0,a', 'MCDC:2,2,t,0,1,b', 'MCDC:2,2,f,1,1,b', 'MCF:4', 'MCH:3'];

test('conditions show in the table, Markdown and LCOV, and again from the last run', () => {
  const box = project(FILES);
  const { stdout } = box.dascov('run --measure conditions -r table -r lcov=a.info -r markdown=a.md -- node test.js');
  expect(tableRows(stdout).slice(0, 2)).toEqual([
    'File Stmts Branch Funcs Lines Conds Missed lines',
    'src/f.js 100% 100% 100% 100% 75%',
  ]);
  expect(records(box.read('a.info'))).toEqual(OUTCOMES);
  expect(box.read('a.md')).toContain('| src/f.js | 100% (3/3) | 100% (4/4) | 75% (3/4) |');
  expect(records(box.dascov('report -r lcov=-').stdout)).toEqual(OUTCOMES);
});

test('shards, runs and an appended file add up', () => {
  const box = project({ ...FILES, 'test-b.js': calling('0, 1') });
  for (const name of ['test', 'test-b']) {
    box.dascov(`run --measure conditions --no-clean -r lcov=${name}.info -- node ${name}.js`);
    box.dascov(`run --measure conditions --temp-dir kept --append -r lcov=both.info -- node ${name}.js`);
  }
  const statuses = ['test.info', 'test.info test-b.info', 'both.info', '-s'].map(
    (words) => box.dascov(`report ${words} --conditions 100`).status,
  );
  expect(statuses).toEqual([1, 0, 0, 0]);
});

describe('a gate on conditions', () => {
  test.each([
    ['--conditions 75', 0],
    ['--conditions -1', 0],
    ['--conditions 76', 1],
    ['--100', 0],
    ['--100 --measure conditions', 1],
    ['--conditions 80 --all --no-default-excludes -x test.js --per-file', 1],
  ])('%s ends with %i', (flags, status) => {
    expect(project(FILES).dascov(`run ${flags} -- node test.js`).status).toBe(status);
  });

  test('of a glob turns them on, and the ratchet raises it', () => {
    const box = project({ ...FILES, 'dascov.config.json': '{"thresholds":{"src/**":{"conditions":10}}}' });
    expect(box.dascov('run --ratchet -- node test.js').status).toBe(0);
    expect(JSON.parse(box.read('dascov.config.json')).thresholds['src/**'].conditions).toBe(75);
  });

  test('fails where they were not recorded', () => {
    const box = project({ ...FILES, 'plain.info': tracefile('b.js', [1]) });
    box.dascov('run --measure conditions -r lcov=a.info -- node test.js');
    box.dascov('run -- node test.js');
    for (const inputs of ['-s', 'plain.info', 'a.info plain.info'])
      expect(box.dascov(`report ${inputs} --conditions 1`)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('did not record'),
      });
  });
});

test('what cannot be measured is refused', () => {
  expectRefusal(project().dascov('run --measure paths -- node -e 1'), /one of conditions, templates, not "paths"/);
  expectRefusal(project().dascov('run --conditions 1 --engine istanbul -- node -e 1'), /cannot measure conditions/);
});

test("another producer's groups and unreachable outcomes are kept, and only on request", () => {
  const given = [
    'MCDC:3,1,t,2,0,0',
    'MCDC:3,1,f,0,0,0',
    'MCDC:3,2,t,1,0,f(a, b)',
    'MCDC:3,U2,f,0,0,f(a, b)',
    'MCDC:3,2,t,1,1,c',
    'MCDC:3,2,f,1,1,c',
  ];
  const box = project({
    'c.info': `SF:a.c\n${given.join('\n')}\nDA:3,2\nend_of_record\nSF:b.c\nDA:1,1\nend_of_record\n`,
  });
  const { status, stdout } = box.dascov('report c.info --conditions 80 -r lcov=-');
  expect([status, records(stdout)]).toEqual([0, [...given, 'MCF:5', 'MCH:4']]);
  const plain = box.dascov('report c.info -r lcov=-');
  expect([records(plain.stdout), plain.stderr]).toEqual([null, expect.stringContaining('add --measure conditions')]);
  box.write({ 'c.info': 'SF:a.c\nMCDC:3,2,x,1,0,a\nDA:3,2\nend_of_record\n' });
  expectRefusal(box.dascov('report c.info --conditions 1'), /cannot read this record/);
});

test('the program of the gcc sample has the same outcomes in JavaScript', () => {
  const box = project({
    'ship.info': readFileSync(`${repository}/fixtures/producers/gcc-mcdc.info`),
    'src/ship.js': `function ship(total, gift, near) {
  if (total > 50 || (gift && near)) return 0;
  return gift && total ? 1 : 2;
}
ship(60, 0, 0), ship(10, 1, 0), ship(10, 0, 0);`,
  });
  const outcomes = (words) =>
    records(box.dascov(words).stdout).map((record) =>
      record.replace(/,[1-9]\d*,(\d),[^,]*$/, ',hit,$1').replace(/(,0,\d),[^,]*$/, '$1'),
    );
  expect(outcomes('run --measure conditions -r lcov=- -- node src/ship.js')).toEqual(
    outcomes('report ship.info --measure conditions -r lcov=-'),
  );
  expect(box.dascov('report ship.info --measure conditions -r missed').stdout).toContain(
    'ship.c:2  condition 3 was never true',
  );
});

describe('through a compiler', () => {
  const TYPED = 'export function f(a: any, b: any) {\n  if (a || b) return a?.x;\n  return 0;\n}\n';
  const typed = (files) => project({ 'src/f.ts': TYPED, ...files }, { tools: true });
  const EXPECTED = [
    'MCDC:2,3,t,1,0,a',
    'MCDC:2,3,f,1,0,a',
    'MCDC:2,3,t,0,1,b',
    'MCDC:2,3,f,1,1,b',
    'MCDC:2,3,t,1,2,a?.',
    'MCDC:2,3,f,0,2,a?.',
    'MCF:6',
    'MCH:4',
  ];
  const USE = "import { f } from './src/f';\nf(1, 0);\nf(0, 0);\nglobalThis.test?.('a', () => {});";

  test.each(['node a.test.ts', 'tsx a.test.ts', 'bun a.test.ts', 'jest', 'vitest run --globals'])(
    '%s gives the same outcomes',
    (command) => {
      const babel = '{"presets":[["@babel/preset-env",{"targets":{"node":"current"}}],"@babel/preset-typescript"]}';
      const box = typed({ 'a.test.ts': USE, 'babel.config.json': babel });
      expect(box.measure(command, { flags: ['--measure', 'conditions'] }).stderr).not.toContain('dascov: warning');
      expect(records(box.read('out.lcov'))).toEqual(EXPECTED);
    },
  );

  test('what it has lowered is missed, and named', () => {
    const box = typed({ 'test.js': "const { f } = require('./dist/f.js');\nf(1, 0);\nf(0, 0);" });
    box.exec(
      'tsc',
      'src/f.ts --outDir dist --sourceMap --target es2019 --module commonjs --types node --noCheck'.split(' '),
    );
    expect(box.measure('node test.js', { flags: ['--measure', 'conditions'] }).stderr).toMatch(
      /does not show whether they ran: 1 condition$/m,
    );
    expect(records(box.read('out.lcov'))).toEqual([
      ...EXPECTED.slice(0, 4),
      'MCDC:2,3,t,0,2,a?.',
      EXPECTED[5],
      'MCF:6',
      'MCH:3',
    ]);
  });
});

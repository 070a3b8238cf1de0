import { describe, expect, test } from 'vitest';
import { expectRefusal, project, tableRows, tracefile } from '../support/project.js';

const steps = (count) => Array.from({ length: count }, (_, i) => `String('step ${i} of a long way');\n`).join('');
const CHANGED = '--since main --changed 100';

function changed(before, after) {
  const box = project(before);
  for (const command of ['init -q -b main', 'add .', 'commit -qm base']) box.git(...command.split(' '));
  box.write(after);
  return box;
}

describe('coverage from before the change', () => {
  test.each([
    ['a line', tracefile('a.js', [1, 1, 1])],
    ['a function', tracefile('a.js', [1], 'FN:3,f FNDA:1,f')],
    ['a branch', tracefile('a.js', [1], 'BRDA:3,0,0,1')],
  ])('is shown by %s past the end of a file that only lost lines', (_, lcov) => {
    const box = changed({ 'a.js': steps(3), 'c.lcov': lcov }, { 'a.js': steps(2) });
    expectRefusal(box.dascov(`c.lcov ${CHANGED}`), /line 3 of a\.js, which ends at line 2/);
  });

  test('is shown by the former name of a moved file', () => {
    const box = changed({ 'a.js': steps(4), 'c.lcov': tracefile('a.js', [1]) }, {});
    box.git('mv', 'a.js', 'b.js');
    box.write({ 'b.js': steps(5) });
    expectRefusal(box.dascov(`c.lcov ${CHANGED}`), /it has a\.js, which is now b\.js/);
  });

  test('is not suspected of unusual line ends, nor of a diff that is not applied here', () => {
    const diff = '--- a.js\n+++ a.js\n@@ -0,0 +1 @@\n+1\n--- b.js\n+++ b.js\n@@ -1,0 +2 @@\n+2\n';
    const lcov = tracefile('a.js', [1, 1, 1]) + tracefile('b.js', [1, 1]);
    const box = project({ 'a.js': '1\r2\u20283', 'b.js': '1\n', 'c.lcov': lcov, diff });
    expect(box.dascov('c.lcov --diff diff --changed 100')).toMatchObject({ status: 0, stderr: '' });
  });

  test('is found in the last run even where the file grew', () => {
    const box = changed({ 'a.js': steps(1) }, { 'a.js': steps(2) });
    box.dascov('run node a.js');
    box.write({ 'a.js': `${steps(2)}// no code\n` });
    expect(box.dascov(`check-coverage ${CHANGED}`).status).toBe(0);
    box.write({ 'a.js': steps(3) });
    expectRefusal(box.dascov(`check-coverage ${CHANGED}`), /a\.js was edited after the last run/);
  });
});

describe('sources that no input has', () => {
  const base = { 'a.js': steps(1), 'a.py': 'a = 1\n', 'c.lcov': tracefile('a.js', [1]) + tracefile('a.py', [1]) };

  test('are named in every report once they change, unless they are tests or have no code', () => {
    const others = { 'types.ts': 'type A = 1;\n', 'b.d.ts': 'let a;\n', 'test_b.py': 'b\n', 'c.go': 'package c\n' };
    const box = changed(base, { 'b.ts': steps(1), 'b.py': 'b = 1\n', ...others });
    const { status, stdout } = box.dascov(`report c.lcov ${CHANGED} -r table -r markdown=m -r github=g -r html=h`);
    expect(status).toBe(0);
    expect(stdout).toMatch(/2 changed files that no input has:\n {2}b\.py\n {2}b\.ts\n$/);
    expect(box.read('m')).toContain('| b.py |\n| b.ts |\n\n');
    expect(box.read('g').match(/file=[^,]+/g)).toEqual(['file=b.py', 'file=b.ts']);
    expect(box.read('h')).toContain('"absent":["b.py","b.ts"]');
  });

  test('count with a typed --all, in the measures that the inputs have', () => {
    const box = project({
      ...base,
      'b.js': steps(3),
      'b.test.js': steps(1),
      'b.py': 'b\n',
      'dascov.config.json': '{"all":true}',
    });
    expect(box.dascov('report c.lcov --lines 100').status).toBe(0);
    const { stdout, stderr } = box.dascov('report c.lcov --all -r totals');
    expect(tableRows(stdout)).toEqual([
      'Statements - not recorded',
      'Branches - not recorded',
      'Functions - not recorded',
      'Lines 40% 2/5',
    ]);
    expect(stderr).toMatch(/--all cannot count .*: b\.py\n/);
  });

  test('do not count where the inputs have none of their kind', () => {
    const box = project({ 'a.js': steps(1), 'c.lcov': tracefile('a.py', [1]) });
    expect(box.dascov('report c.lcov --all --lines 100').status).toBe(0);
  });

  test('fail --changed by name with --all, in a language that cannot be parsed', () => {
    expect(changed(base, { 'b.py': 'b = 1\n' }).dascov(`report c.lcov --all ${CHANGED}`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('the changed file b.py is in no input'),
    });
  });
});

import { describe, expect, test } from 'vitest';
import { edited, math, mathFiles, NODE_TEST, recordable } from '../support/per-test.js';
import { posixTest } from '../support/project.js';
import { complaints } from '../support/runners.js';

const ADDING = ['test/add.test.js > sums > adds', 'test/add.test.js > sums > waits'];

describe.each([
  ['node --test', NODE_TEST, 'node --test-name-pattern=adds test/add.test.js'],
  ['mocha', '', 'mocha --grep adds'],
  ['mocha --parallel --jobs 2', ''],
  ['jest -i', '', 'jest -i -t adds'],
  ['vitest run --globals', '', 'vitest run --globals -t adds'],
  ['vitest run --globals --pool=vmThreads --maxWorkers=1', ''],
])('under %s', (command, header, filtered) => {
  test('each line has its tests, the counts stay, and a change selects the files that ran it', () => {
    const box = recordable(mathFiles(header));
    const { files, ...result } = box.record(command);
    expect(complaints(result)).toEqual([]);
    expect(files['src/math.js'].functions).toMatchObject({ add: 2, mul: 1, idle: 0 });
    expect([box.who('src/math.js:6'), box.who('src/math.js:11')]).toEqual([ADDING, ['test/mul.test.js > multiplies']]);
    // The vm pools have a `require` of their own, whose end is not seen, so `add` seems to run while the module loads.
    expect(box.affected(edited('a + b', 'a - b'))).toEqual(command.includes('vmThreads') ? ['add', 'mul'] : ['add']);
    expect(box.affected(edited('return 0', 'return 9'))).toEqual([]);
    // Where the files share a process, the first to load the module ran this for both.
    expect(box.affected(edited('return 1', 'return 2'))).toEqual(['add', 'mul']);
  });

  if (!filtered) return;
  test('a run of some tests makes their files, and those that did not run, always affected', () => {
    const box = recordable(mathFiles(header));
    box.record(filtered);
    expect(box.affected(edited('return 0', 'return 9'))).toEqual(['add', 'mul']);
  });
});

test.each([
  ['node --test', NODE_TEST],
  ['mocha', ''],
  ['jest -i', ''],
  ['vitest run --globals', ''],
  ['ava', `const it = require('ava').default ?? require('ava');`],
])('under %s a file whose test failed, and so may have stopped early, is always affected', (command, header) => {
  const [context, pass] = command === 'ava' ? ['t', 't.pass();'] : ['', ''];
  const testOf = (body) => `${header}\nit('t', (${context}) => { ${body}; require('../src/math.js').add(); ${pass} });`;
  const box = recordable({
    'src/math.js': math,
    'test/bad.test.js': testOf('throw new Error()'),
    'test/good.test.js': testOf(''),
  });
  box.record(command, { status: 1 });
  expect(box.affected(edited('return 0', 'return 9'))).toEqual(['bad']);
});

test('a file of which Vitest ran one line is always affected', () => {
  const box = recordable(mathFiles(''));
  box.record('vitest run --globals test/add.test.js:3');
  expect(box.affected(edited('return 0', 'return 9'))).toEqual(['add', 'mul']);
});

test("ava's tests that overlap share their hits, and are marked", () => {
  const body = (call) => `async (t) => { await new Promise((done) => setTimeout(done, 20)); ${call}; t.pass(); }`;
  const box = recordable({
    'src/math.js': math,
    'test/a.test.mjs': `import test from 'ava';\nimport math from '../src/math.js';
test.serial('alone', ${body('math.mul(1, 2)')});\ntest('one', ${body('math.add(1, 2)')});\ntest('two', ${body('')});`,
    'test/b.test.mjs': `import test from 'ava';\ntest('other', (t) => t.pass());`,
  });
  box.record('ava');
  expect(box.who('src/math.js:10')).toEqual(['test/a.test.mjs > alone']);
  expect(box.who('src/math.js:6')).toEqual(
    ['one', 'two'].map((name) => `test/a.test.mjs > ${name} (overlaps with other tests)`),
  );
  expect([box.who('src/math.js:1'), box.affected(edited('a + b', 'a - b'))]).toEqual([['test/a.test.mjs'], ['a']]);
});

test.each([
  ['node --test', NODE_TEST],
  ['mocha', ''],
])('under %s a test spans its afterEach hook', (command, header) => {
  const hooked = `${header}\ndescribe('s', () => { afterEach(() => require('../src/math.js').idle()); it('t', () => {}); });`;
  const box = recordable({ 'src/math.js': math, 'test/a.test.js': hooked });
  box.record(command);
  expect(box.who('src/math.js:15')).toEqual(['test/a.test.js > s > t']);
});

test('a subtest of node:test does not overlap with its parent', () => {
  const box = recordable({
    'src/math.js': math,
    'test/a.test.js': `const math = require('../src/math.js');
require('node:test')('outer', async (t) => { await t.test('inner', () => math.add()); math.idle(); });`,
  });
  box.record('node --test');
  expect([6, 15].flatMap((line) => box.who(`src/math.js:${line}`))).toEqual([
    'test/a.test.js > outer > inner',
    'test/a.test.js > outer',
  ]);
});

test("ts-jest's output is traced to the tests too", () => {
  const compilerOptions = { module: 'commonjs', target: 'es2022', types: ['jest'], skipLibCheck: true };
  const source =
    'export function add(a: number) {\n  return a + 1;\n}\nexport function mul(a: number) {\n  return a * 2;\n}';
  const testOf = (name) => `import { ${name} } from '../src/math';\nit('works', () => { ${name}(1); });`;
  const box = recordable({
    'package.json': JSON.stringify({ jest: { preset: 'ts-jest' } }),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'src/math.ts': source,
    'test/add.test.ts': testOf('add'),
    'test/mul.test.ts': testOf('mul'),
  });
  box.record('jest -i');
  expect(box.who('src/math.ts:5')).toEqual(['test/mul.test.ts > works']);
  expect(box.affected({ 'src/math.ts': source.replace('+ 1', '- 1') })).toEqual(['add']);
});

posixTest('under another runner the unit is the process, and dascov says so', () => {
  const testOf = (name) => `require('tape')('t', (t) => { require('../src/math.js').${name}(1, 2); t.end(); });`;
  const box = recordable({ 'src/math.js': math, 'test/add.js': testOf('add'), 'test/mul.js': testOf('mul') });
  expect(box.record(['sh', '-c', 'tape test/add.js && node test/mul.js']).stderr).toMatch(/the unit is the process/);
  expect([box.who('src/math.js:6'), box.affected(edited('a * b', 'a / b'))]).toEqual([['test/add.js'], ['mul']]);
});

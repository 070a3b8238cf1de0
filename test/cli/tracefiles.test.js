import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { dascovBin, expectRefusal, posixTest, project, readLcov, tableRows, tracefile } from '../support/project.js';

const merged = (box, words, options) => readLcov(box.dascov(`report ${words} -r lcov=-`, options).stdout);

test('inputs may be files, folders, globs and standard input, and each file counts once', () => {
  const one = tracefile('a.js', [1]);
  const box = project({
    'one.lcov': one,
    'shards/1/lcov.info': one,
    'shards/1/coverage-final.json': '{}',
    'shards/notes.txt': '',
    'x/2.dat': one,
  });
  expect(merged(box, 'one.lcov ./one.lcov shards x/*.dat -', { input: one })['a.js'].lines).toEqual({ 1: 4 });
});

test('a folder is not merged with the result of the last merge', () => {
  const box = project({ 'coverage/1.info': tracefile('a.js', [1]) });
  for (let run = 0; run < 2; run++) box.dascov('report coverage -r lcov');
  expect(box.read('coverage/lcov.info')).toContain('DA:1,1');
});

posixTest('one file under several spellings is one file', () => {
  const box = project({ 'src/a.js': '' });
  symlinkSync(box.dir, box.path('../link'));
  const spellings = [
    './src/a.js',
    'src\\a.js',
    box.path('src/a.js'),
    box.path('../link/src/a.js'),
    'D:\\ci\\src\\a.js',
  ];
  box.write({ 'c.lcov': spellings.map((path) => tracefile(path, [1])).join('') });
  expect(merged(box, 'c.lcov --rewrite d:\\ci=')).toMatchObject({ 'src/a.js': { lines: { 1: 5 } } });
});

test("a package's paths go together, even one that the root has too", () => {
  const box = project({
    'index.js': '',
    'web/index.js': '',
    'web/view.js': '',
    'web/coverage/lcov.info': tracefile('index.js', [1]) + tracefile('view.js', [1]),
    'web/from-root.info': tracefile('index.js', [1]),
  });
  expect(Object.keys(merged(box, 'web/coverage/lcov.info'))).toEqual(['web/index.js', 'web/view.js']);
  expect(Object.keys(merged(box, 'web/from-root.info'))).toEqual(['index.js']);
});

test("each tracefile in a package's folder is placed on its own evidence", () => {
  const box = project({
    'index.js': '',
    'src/root.js': '',
    'web/index.js': '',
    'web/src/view.js': '',
    'web/1.info': tracefile('index.js', [1]) + tracefile('src/view.js', [1]) + tracefile('src/gone.js', [1]),
    'web/2.info': tracefile('index.js', [2]) + tracefile('src/view.js', [2]) + tracefile('src/root.js', [2]),
    'web/3.info': tracefile('index.js', [4]),
  });
  const { stdout } = box.dascov('report web -r lcov=-');
  expect(stdout.match(/^(?:SF|DA):.*/gm).join(' ')).toBe(
    'SF:index.js DA:1,6 SF:src/root.js DA:1,2 SF:web/index.js DA:1,1 SF:web/src/gone.js DA:1,1 SF:web/src/view.js DA:1,3',
  );
});

test('checksums that conflict get a warning, and one digest in two notations does not', () => {
  const summed = (sum) => `SF:a.c\nDA:4,1,${sum}\nend_of_record\n`;
  const box = project({
    a: summed('kAFQmDzST7DWlj99KOF/cg'),
    b: summed('900150983cd24fb0d6963f7d28e17f72'),
    c: summed('other'),
  });
  expect(box.dascov('report a b').stderr).toBe('');
  expect(box.dascov('report a c').stderr).toMatch(/sources that differ.*a\.c:4/);
});

test.each([
  [
    'end lines',
    'FN:1,6,outer FN:2,3,inner FN:7,8,never FNDA:1,outer FNDA:1,inner',
    [' outer 3 1 75%', ' inner 2 0 100%', ' never 0 1 0%'],
  ],
  [
    'the nearest start above',
    'FN:1,outer FN:2,inner FN:7,never FNDA:1,outer FNDA:1,inner',
    [' outer 1 0 100%', ' inner 4 1 80%', ' never 0 1 0%'],
  ],
])('function rows follow %s, and a function never called shows no hit', (_, records, rows) => {
  const box = project({ 'c.lcov': tracefile('a.py', [1, 1, 1, 1, 0, 1, 1, 0, 1], records) });
  expect(tableRows(box.dascov('c.lcov').stdout).slice(3, -1)).toEqual(rows);
});

test('function rows come from the source while it fits, and equal those of the live run', () => {
  const box = project({
    'a.js':
      'const twice = (n) => n * 2;\nconst never = () => 0;\nfunction all(list) {\n  return list.map((n) => twice(n));\n}\nall([1]);\n',
  });
  const live = box.dascov('-r lcov=c.lcov - a.js').stdout;
  expect(tableRows(live).slice(2)).toEqual([
    'a.js 4 0 100%',
    ' twice 1 0 100%',
    ' never 0 1 0%',
    ' all 1 0 100%',
    'TOTAL 4 0 100%',
  ]);
  expect(box.dascov('c.lcov').stdout).toBe(live);
  box.write({ 'a.js': `\n${box.read('a.js')}` });
  expect(tableRows(box.dascov('c.lcov').stdout)).toContain(' (anonymous 4:19) 2 0 100%');
});

test('control characters never reach the terminal', () => {
  const box = project({ 'c.lcov': 'SF:a\x1b[2J.js\nFN:1,f\x07\nFNDA:1,f\x07\nDA:1,1\nDA:\x9b\nend_of_record\n' });
  const { stdout, stderr } = box.dascov('report c.lcov -r summary -r table');
  expect(stdout).toContain('a\\x1b[2J.js');
  expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});

posixTest('a closed pipe ends quietly', () => {
  const box = project({ 'c.lcov': Array.from({ length: 9000 }, (_, i) => tracefile(`${i}.js`, [1])).join('') });
  const { stdout, stderr } = box.exec('bash', ['-c', 'node "$0" c.lcov | head -n 1; echo "$PIPESTATUS"', dascovBin]);
  expect([stdout, stderr]).toEqual(['Coverage Summary\n0\n', '']);
});

test.each([
  ['report', /there is no last run.*name a coverage file/],
  ['report absent.lcov', /cannot find the coverage file absent\.lcov/],
  ['report c.lcov shards/*.info', /shards\/\*\.info matches no file/],
  ['report src', /the folder src holds no coverage file/],
  ['src/a.js', /src\/a\.js is source code.*dascov - src\/a\.js/],
  ['report c.lcov --rewrite /ci', /--rewrite takes <from>=<to>/],
])('"dascov %s" is refused', (words, cause) => {
  expectRefusal(project({ 'c.lcov': tracefile('a.js', [1]), 'src/a.js': 'let a;' }).dascov(words), cause);
});

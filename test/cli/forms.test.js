import { lstatSync, readdirSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { dascovBin, expectRefusal, posixTest, project, readLcov, tableRows, tracefile } from '../support/project.js';

const app = {
  'app.js': `exports.main = (args) => {\n  if (args.length > 9) {\n    return 9;\n  }\n  console.log(JSON.stringify(args));\n};`,
};

test('a dash prints the summary after the output of the script', () => {
  expect(project(app).dascov('- app.js --help -- -r')).toMatchObject({
    status: 0,
    stderr: '',
    stdout: `["--help","--","-r"]
Coverage Summary
==============================================
File            Hits      Missed    Coverage
----------------------------------------------
app.js          3         1         75%
  main          2         1         67%
----------------------------------------------
TOTAL           3         1         75%
`,
  });
});

test('a file name writes LCOV, and nothing else is left behind', () => {
  const box = project(app);
  box.dascov('out.lcov app');
  expect(box.read('out.lcov').replaceAll('\n', ' ')).toBe(
    'TN: SF:app.js FN:1,main FNDA:1,main FNF:1 FNH:1 BRDA:2,0,0,0 BRDA:2,0,1,1 BRF:2 BRH:1 DA:1,1 DA:2,1 DA:3,0 DA:5,1 LF:4 LH:3 end_of_record ',
  );
  expect([readdirSync(box.dir).sort(), box.leftovers()]).toEqual([['app.js', 'out.lcov', 'package.json'], []]);
});

test('a script outside the root is measured with its folder', () => {
  const box = project({
    'tools/a.js': `require('./b.js'); require('../c.js');`,
    'tools/b.js': '1;',
    'c.js': '1;',
    'here/.keep': '',
  });
  box.dascov('out.lcov ../tools/a.js', { cwd: 'here' });
  expect(Object.keys(readLcov(box.read('here/out.lcov')))).toEqual(['../tools/a.js', '../tools/b.js']);
});

posixTest('a link is written through, and a pipe in place', () => {
  const box = project({ 'a.js': '1;' });
  symlinkSync('real/out.lcov', box.path('link.lcov'));
  box.dascov('link.lcov a.js');
  expect([lstatSync(box.path('link.lcov')).isSymbolicLink(), box.read('real/out.lcov')]).toEqual([
    true,
    expect.stringContaining('DA:1,1'),
  ]);
  const piped = box.exec('sh', ['-c', 'mkfifo pipe; cat pipe & node "$0" pipe a.js; wait; test -p pipe', dascovBin]);
  expect(piped).toMatchObject({ status: 0, stdout: box.read('real/out.lcov') });
});

test.each([
  ['app.js data.js', /app\.js is named like source code/],
  ['new.ts app.js', /new\.ts is named like source code/],
  ['notes.txt app.js', /will not overwrite notes\.txt/],
  ['a.lcov b.lcov', /dascov report a\.lcov b\.lcov/],
  ['a.lcov absent.js', /cannot find the script absent\.js/],
  ['reprot a.lcov', /Did you mean report\?/],
  ['--exlude x - app.js', /unknown option --exlude\. Did you mean --exclude\?/],
  ['--engine v8 - app.js', /--engine takes one of auto, fast, istanbul/],
  ['--exclude --all - app.js', /--exclude needs a value/],
  ['--root notes.txt - app.js', /notes\.txt is not a folder/],
  ['notes.txt/out.lcov app.js', /cannot write notes\.txt\/out\.lcov: (?:not a|no such file or) directory/],
  ['run -r lcov=. -- node app.js', /cannot write \.: it is a folder/],
  ['run -r lcov=data.js -- node app.js', /data\.js, which is named like source code/],
  ['run -r tabel -- node app.js', /Did you mean table\?/],
  ['run -r lcov=x -r table=x -- node app.js', /two reports would be written to x/],
  ['run --append -- node app.js', /--append needs an LCOV file/],
  ['run --append -r lcov=notes.txt -- node app.js', /will not overwrite notes\.txt/],
  ['run', /has no "test" script/],
  ['-', /needs a script/],
])('"dascov %s" is refused before anything runs or changes', (words, cause) => {
  const files = {
    'app.js': 'console.log(1);',
    'data.js': '2;',
    'notes.txt': 'keep',
    'a.lcov': tracefile('a', [1]),
    'b.lcov': tracefile('b', [1]),
  };
  const box = project(files);
  const result = box.dascov(words);
  expectRefusal(result, cause);
  expect(result.stdout).toBe('');
  expect(Object.fromEntries(readdirSync(box.dir).map((name) => [name, box.read(name)]))).toEqual({
    ...files,
    'package.json': '{}',
  });
});

posixTest('--append adds up runs that go side by side, past a lock that a dead run left', () => {
  const box = project({ 'a.js': '1;' });
  box.exec('sh', ['-c', 'printf "%s %s" $$ "$(uname -n)" > out.lcov.lock']);
  box.exec('sh', ['-c', 'for i in 1 2 3 4 5 6; do node "$0" --append out.lcov a.js & done; wait', dascovBin]);
  expect(box.read('out.lcov')).toContain('DA:1,6');
  expect(readdirSync(box.dir).sort()).toEqual(['a.js', 'out.lcov', 'package.json']);
});

test('--append to a damaged tracefile loses neither it nor the new counts', () => {
  const box = project({ 'a.js': '1;', 'out.lcov': 'SF:b.js\nDA:1,' });
  const result = box.dascov('--append out.lcov a.js');
  expectRefusal(result, /cannot append: out\.lcov:2/);
  expect(box.read('out.lcov')).toBe('SF:b.js\nDA:1,');
  expect(box.read(/is in (.*)/.exec(result.stderr)[1])).toContain('SF:a.js');
});

test('run prints a table with missed ranges, and partly taken branches apart', () => {
  const box = project({
    'a.js': `require('./b.js');\nif (!process) {\n  f();\n\n  g();\n}\nprocess ? 1 : 2;`,
    'b.js': '1;',
  });
  expect(tableRows(box.dascov('run --skip-full -r text -r totals node a.js').stdout)).toEqual([
    'File Stmts Branch Funcs Lines Missed lines',
    'a.js 60% 50% - 60% ~2, 3-5, ~7',
    'All files 66.67% 50% - 66.67%',
    '~ marks a line with a branch that was not taken',
    '1 fully covered file not shown',
    'Statements 66.67% 4/6',
    'Branches 50% 2/4',
    'Functions - 0/0',
    'Lines 66.67% 4/6',
  ]);
});

test('the table fits the terminal, and has colour unless NO_COLOR is set', () => {
  const box = project({
    'c.lcov': tracefile(
      `${'long/'.repeat(20)}名前.js`,
      Array.from({ length: 200 }, (_, i) => i % 2),
    ),
  });
  const table = (env) => box.dascov('report c.lcov', { env: { COLUMNS: '60', FORCE_COLOR: '1', ...env } }).stdout;
  expect(table()).toContain('\x1b[33m50%');
  expect(table({ NO_COLOR: '1' }).split('\n')[2]).toBe('…ong/long/long/名前.js       -       -     50%  1, … 99 more');
});

posixTest.each([
  [['--str'], '--strict-lcov'],
  [['re'], 'report'],
  [['run', '-r', 'to'], 'totals'],
  [['run', '--engine', 'f'], 'fast'],
  [['run', '--', '--str'], ''],
])('the shell completes %j to %j', (words, offered) => {
  const box = project();
  const script = `${box.dascov('completion').stdout}\nbin=$1; shift; dascov() { node "$bin" "$@"; }\nCOMP_WORDS=(dascov "$@"); COMP_CWORD=$#; _dascov_yargs_completions; echo "$COMPREPLY"`;
  expect(box.exec('bash', ['-c', script, 'bash', dascovBin, ...words], { env: { SHELL: 'bash' } }).stdout.trim()).toBe(
    offered,
  );
});

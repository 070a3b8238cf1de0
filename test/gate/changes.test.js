import { readdirSync, renameSync, rmSync } from 'node:fs';
import { createTwoFilesPatch } from 'diff';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseDiff } from '../../src/change/diff.ts';
import { lineMover } from '../../src/change/line-mover.ts';
import { expectRefusal, project, tableRows, tracefile } from '../support/project.js';
import { seeded } from '../support/seeded.js';

const calls = (names) =>
  [...names].map((name) => `call('${name}', 'which is long enough to tell renames');\n`).join('');
const listed = ({ stderr }) => Array.from(stderr.matchAll(/^ {2}(.*:\d+)$/gm), (match) => match[1]);
const GATE = 'c.lcov --since main --changed 100';

function onBranch(files) {
  const box = project(files);
  box.git('init', '-q', '-b', 'main');
  box.git('add', '.');
  box.git('commit', '-qm', 'base');
  box.git('checkout', '-qb', 'topic');
  return box;
}

test('an unchanged line is followed to where a diff moves it', () => {
  const edits = fc.array(fc.constantFrom('keep', 'keep', 'add', 'remove'), { maxLength: 30, size: 'max' });
  const property = fc.property(edits, fc.nat(3), (steps, context) => {
    const side = (absent) => steps.flatMap((step, i) => (step === absent ? [] : `${i}\n`));
    const [before, after] = [side('add'), side('remove')];
    const [change] = parseDiff(
      'd',
      createTwoFilesPatch('a', 'b', before.join(''), after.join(''), '', '', { context }),
    );
    const move = lineMover(change);
    expect(before.map((_, i) => move(i + 1))).toEqual(before.map((text) => after.indexOf(text) + 1 || undefined));
  });
  fc.assert(property, seeded(200));
});

describe('--since', () => {
  test('takes commits, edits and untracked files since the merge base, and leaves the repository alone', () => {
    const box = onBranch({ 'a.js': calls('ab'), 'later.js': calls('x') });
    box.git('checkout', '-q', 'main');
    box.write({ 'later.js': calls('y') });
    box.git('commit', '-qam', 'main moves on');
    box.git('checkout', '-q', 'topic');
    box.write({ 'a.js': calls('acb') });
    box.git('commit', '-qam', 'work');
    box.write({
      'a.js': calls('acbd'),
      'new.js': calls('n'),
      'c.lcov': tracefile('a.js', [0, 0, 0, 0]) + tracefile('new.js', [0]) + tracefile('later.js', [0]),
    });
    const state = () => [box.git('status', '--porcelain'), readdirSync(box.path('.git/objects'), { recursive: true })];
    const before = state();
    expect(listed(box.dascov(GATE))).toEqual(['a.js:2', 'a.js:4', 'new.js:1']);
    expect(state()).toEqual(before);
  });

  test('sees only the edits of a moved file, and nothing of a deleted one', () => {
    const box = onBranch({ 'old.js': calls('abcd'), 'gone.js': 'other();\n' });
    renameSync(box.path('old.js'), box.path('new.js'));
    rmSync(box.path('gone.js'));
    box.write({ 'new.js': calls('abcde'), 'c.lcov': tracefile('new.js', [0, 0, 0, 0, 0]) });
    expect(listed(box.dascov(GATE))).toEqual(['new.js:5']);
  });

  test('copes with odd names, a subfolder and personal settings', () => {
    const names = ['a b.js', 'café "x".js', 'b/[id]*.js', '-r.py'].map((name) =>
      process.platform === 'win32' ? name.replace(/["*]/g, '') : name,
    );
    const each = (content) => Object.fromEntries(names.map((name) => [`web/${name}`, content]));
    const box = onBranch({ ...each(calls('abc')), 'a b.js': '', '.gitattributes': '*.py -diff' });
    const settings = {
      'diff.noprefix': true,
      'color.ui': 'always',
      'diff.external': false,
      'diff.relative': true,
      'diff.interHunkContext': 9,
      'diff.renames': false,
    };
    for (const [key, value] of Object.entries(settings)) box.git('config', key, String(value));
    box.write({
      ...each(`++ b/x\n${calls('abc')}`),
      'a b.js': calls('zz'),
      'web/c.lcov': names.map((name) => tracefile(name, [0, 0, 0, 0])).join(''),
    });
    const result = box.dascov(GATE, { cwd: 'web', env: { GIT_DIFF_OPTS: '-u9' } });
    expect(listed(result)).toEqual(names.map((name) => `${name}:1`).sort());
  });

  test('names a changed file that no tracefile has, if it is of a measured kind', () => {
    const box = onBranch({ 'a.js': '' });
    box.write({ 'b.js': calls('b'), 'b.test.js': calls('t'), 'notes.md': 'x\n', 'c.lcov': tracefile('a.js', [1]) });
    expect(box.dascov(GATE)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/in no coverage file.*: b\.js\n/),
    });
  });

  test("judges a change whose file stands under another machine's path", () => {
    const box = onBranch({ 'a.js': '' });
    box.write({ 'a.js': calls('a'), 'c.lcov': tracefile('/ci/build/a.js', [0]) });
    expect(listed(box.dascov(GATE))).toEqual(['a.js:1']);
    // One name among many is too little to place them by.
    box.write({ 'c.lcov': [...'abcd'].map((name) => tracefile(`/ci/build/${name}.js`, [0])).join('') });
    expectRefusal(box.dascov(GATE), /--rewrite \/ci\/build\/=/);
  });

  test('in a live run, counts lines that continue a statement, and files that never loaded', () => {
    const source = (n) =>
      `if (\n  process.pid === -${n}\n) {\n  // comment ${n}\n  console.log(\n    ${n},\n  );\n} // ${n}\nconst f = () => {\n  function g(a${n}) {}\n};\n`;
    const box = onBranch({ 'a.js': source(1) });
    box.write({
      'a.js': source(2),
      'fresh.ts': 'export const a: number = 1;\n',
      'types.ts': 'type A = 1;\n',
      'test/a.js': calls('t'),
    });
    const result = box.dascov('--since main --changed 100 - a.js');
    expect([listed(result), result.status]).toEqual([['a.js:6', 'fresh.ts:1'], 1]);
    expect(result.stderr).toContain('(1 of 3)');
  });

  test('gives the remedy for an unknown ref, a shallow clone and no repository, before the program runs', () => {
    const box = onBranch({ 'a.js': 'console.log(1);' });
    box.git('commit', '-qm', 'work', '--allow-empty');
    box.git('clone', '-q', '--depth=1', '--no-single-branch', `file://${box.dir}`, 'shallow');
    const refusal = (result, remedy) => {
      expectRefusal(result, remedy);
      expect(result.stdout).toBe('');
    };
    refusal(box.dascov('--since=--nope - a.js'), /knows no such commit.*git fetch/);
    refusal(box.dascov('--since main - a.js', { cwd: 'shallow' }), /Did you mean origin\/main/);
    refusal(box.dascov('--since origin/main - a.js', { cwd: 'shallow' }), /no merge base.*--unshallow/);
    refusal(project({ 'a.js': '' }).dascov('--since main - a.js'), /not in a git repository.*--diff/);
  });
});

describe('--diff', () => {
  const hunk = '@@ -1,2 +1,3 @@\n one\n+two\n three\n';
  const usual = `diff --git a/src/a.js b/src/a.js\n--- a/src/a.js\n+++ b/src/a.js\n${hunk}`;
  test.each([
    ['git', usual],
    ['git from the folder above', usual.replaceAll('/src/', '/project/src/')],
    ['git without prefixes', `--- src/a.js\n+++ src/a.js\n${hunk}`],
    ['diff -ru', `--- old/src/a.js\t2026-01-01 10:00:00\n+++ new/src/a.js\t2026-01-02 10:00:00\n${hunk}`],
    ['git format-patch', `From 1 Mon\nSubject: x\n\n---\n src/a.js | 1 +\n\n${usual}-- \n2.39.5\n\n`],
    ['PowerShell', Buffer.from(`\ufeff${usual.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['git with colours', usual.replace(/^.+/gm, '\x1b[32m$&\x1b[m')],
  ])('reads a diff from %s', (_, input) => {
    const result = project({ 'c.lcov': tracefile('src/a.js', [0, 0, 0]) }).dascov('c.lcov --diff - --changed 1', {
      input,
    });
    expect(listed(result)).toEqual(['src/a.js:2']);
  });

  test.each([
    ['some text\n', /not a unified diff/],
    [usual.slice(0, -12), /not a whole unified diff/],
    [usual + usual, /changes b\/src\/a\.js twice/],
  ])('refuses what is not one whole diff: %#', (diff, cause) => {
    expectRefusal(project({ 'c.lcov': tracefile('a.js', [1]), diff }).dascov('c.lcov --diff diff --changed 1'), cause);
  });

  test('without a gate, prints the change after the report, unless a program reads that', () => {
    const box = project({ 'c.lcov': tracefile('src/a.js', [0, 0, 0]), diff: usual });
    const text = '\nChanged lines: 0% covered (0 of 1). Missed:\n  src/a.js:2\n';
    expect(box.dascov('c.lcov --diff diff').stdout).toContain(text);
    expect(box.dascov('c.lcov --diff diff -r lcov=-').stderr).toBe(text);
  });
});

describe('--baseline', () => {
  test('finds the lines of a deleted test, through moves and renames, and in a file that no longer loads', () => {
    const box = onBranch({
      'old.js': 'exports.kept = () =>\n  1;\nexports.dropped = () =>\n  2;\n',
      'only.js': 'let only = 1;\n',
      'deleted.js': 'let deleted = 1;\n',
      'test.js': `require('./old.js').kept(); require('./old.js').dropped(); require('./only.js'); require('./deleted.js');`,
    });
    box.dascov('run -r lcov=base.lcov node test.js');
    box.git('mv', 'old.js', 'new.js');
    box.git('rm', '-q', 'deleted.js');
    box.write({ 'new.js': `// moved\n${box.read('new.js')}`, 'test.js': `require('./new.js').kept();` });
    const result = box.dascov('run --since main --baseline base.lcov --max-lost 1 node test.js');
    expect([listed(result), result.status]).toEqual([['new.js:5', 'only.js:1'], 1]);
    expect(tableRows(result.stdout).slice(-4)).toEqual([
      'deleted.js 100% - gone 0',
      'new.js 100% 75% -25.00 1',
      'only.js 100% - gone 1',
      'All files 100% 75% -25.00 2',
    ]);
    expect(box.dascov('run --since main --baseline base.lcov --max-lost 2 node test.js').status).toBe(0);
  });

  test('follows the lines of a file whose folder has moved', () => {
    const box = onBranch({ 'a.js': calls('abcd'), 'base.lcov': tracefile('a.js', [0, 0, 0, 1]) });
    box.git('rm', '-q', 'a.js');
    box.write({ 'web/a.js': calls('xabcd'), 'c.lcov': tracefile('web/a.js', [0, 0, 0, 1, 0]) });
    expect(listed(box.dascov('report c.lcov --since main --baseline base.lcov --max-lost 0'))).toEqual(['web/a.js:5']);
  });

  test('does not pass against a baseline of other files', () => {
    const box = project({ 'a.js': '', 'c.lcov': tracefile('a.js', [0]), 'base.lcov': tracefile('/ci/b.js', [1]) });
    expect(box.dascov('c.lcov --baseline base.lcov --max-lost 0')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--rewrite'),
    });
  });
});

test.each([
  ['--changed 80', /--changed needs a change/],
  ['--max-lost 0', /--max-lost needs/],
  ['--max-lost 1.5 --baseline c.lcov', /whole number/],
  ['--since main --diff d', /[Gg]ive one of them/],
  ['--diff absent.diff', /cannot read the diff absent\.diff/],
])('%s is refused', (words, cause) => {
  expectRefusal(project({ 'c.lcov': tracefile('a.js', [1]) }).dascov(`c.lcov ${words}`), cause);
});

describe('in a checkout of another kind', () => {
  const files = { 'web/a.js': calls('a'), 'far/b.js': calls('b'), 'web/c.lcov': tracefile('a.js', [1, 0]) };

  test("the variables of a linked worktree's hook do not move the top folder", () => {
    const box = onBranch(files);
    box.git('worktree', 'add', '-q', 'linked');
    box.write({ 'linked/web/a.js': calls('ab') });
    const env = { GIT_DIR: box.path('.git/worktrees/linked'), GIT_INDEX_FILE: box.path('.git/worktrees/linked/index') };
    expect(listed(box.dascov(`report ${GATE}`, { cwd: 'linked/web', env }))).toEqual(['a.js:2']);
  });

  test('an untracked file outside a sparse checkout is a change like any other', () => {
    const box = onBranch(files);
    box.git('sparse-checkout', 'set', 'web');
    box.write({ 'far/new.js': calls('n'), 'c.lcov': tracefile('far/new.js', [0]) });
    expect(listed(box.dascov(`report ${GATE}`))).toEqual(['far/new.js:1']);
  });

  test("a submodule's commits, edits and new files are changes", () => {
    const inner = onBranch({ 'a.js': calls('a') });
    const box = onBranch({ 'c.lcov': tracefile('lib/a.js', [1, 0, 0]) + tracefile('lib/n.js', [0]) });
    box.git('-c', 'protocol.file.allow=always', 'submodule', '-q', 'add', inner.dir, 'lib');
    box.git('commit', '-qm', 'lib');
    box.git('branch', '-f', 'main');
    box.write({ 'lib/a.js': calls('ab') });
    box.git('-C', 'lib', 'commit', '-qam', 'b');
    box.write({ 'lib/a.js': calls('abc'), 'lib/n.js': calls('n') });
    expect(listed(box.dascov(`report ${GATE}`))).toEqual(['lib/a.js:2', 'lib/a.js:3', 'lib/n.js:1']);
  });

  test('annotations have paths from the top of the repository, wherever it is checked out', () => {
    const { stdout } = onBranch(files).dascov('report c.lcov -r github', {
      cwd: 'web',
      env: { GITHUB_WORKSPACE: '/' },
    });
    expect(stdout).toMatch(/^::warning file=web\/a\.js,/);
  });
});

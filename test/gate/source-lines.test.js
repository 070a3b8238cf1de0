// Each changed line is marked: `✗` is missed, `✓` is covered, and `·` cannot run. `=N` gives the line a record.
import { expect, test } from 'vitest';
import { project, tracefile } from '../support/project.js';

const SOURCES = {
  'a.py': `def f(a): =1
    """Words ·
    and more.""" ·
    # a (comment ·
    b = g( =0
        '#', ✗
        # why ·
        {1: ✗
         2}, ✗
    ) ·
    return a + \\ =1
        b ✓`,
  'a.go': `func f() T { =0
\t/* one =0 ·
\t   two */ =0 ·
\tu := "http://x" =0 ✗
\treturn T{ =0
\t\t// why =0 ·
\t} =0
} =0`,
  'A.java': `class A {
  @Override ·
  int f(int a, ·
        int b) { ·
    run(() -> { =1
      int c; ·
      go(a + =0
         b); ✗
    }, 7); ✓
    return list =0
      .size(); ✗
  }
}`,
  'a.js': `function f() { =1
  /* a =0 ·
  b */ =0 ·
  return g({ =0
    a: '//', ✗
    b() { ✗
      h( =1
        1, ✓
      ); ·
    },
  });
}`,
};

test.each(Object.keys(SOURCES))('in %s, comments cannot run, and a line inside a statement has its count', (path) => {
  const rows = SOURCES[path].split('\n').map((line) => /^(.*?)(?: =(\d))?(?: ([✗✓·]))?$/.exec(line));
  const diff = rows.map(([, text, , mark], i) => (mark ? `@@ -${i + 1} +${i + 1} @@\n-old\n+${text}\n` : '')).join('');
  const box = project({
    [path]: `${rows.map(([, text]) => text).join('\n')}\n`,
    'c.lcov': tracefile(
      path,
      rows.map(([, , count]) => count ?? null),
    ),
    d: `--- a/${path}\n+++ b/${path}\n${diff}`,
  });
  const { stdout } = box.dascov('report c.lcov --diff d');
  const marked = (mark) => rows.flatMap((row, i) => (row[3] === mark ? `${path}:${i + 1}` : []));
  expect(stdout.match(/\S+:\d+$/gm)).toEqual(marked('✗'));
  expect(stdout).toContain(`(${marked('✓').length} of ${marked('✓').length + marked('✗').length})`);
});

test('a source that the diff was not applied to says nothing of its lines', () => {
  const diff = '--- a/a.py\n+++ b/a.py\n@@ -2 +2 @@\n-# old\n+    run()\n';
  const box = project({ 'a.py': 'a = 1\n# old\n', 'c.lcov': tracefile('a.py', [1, 0]), d: diff });
  expect(box.dascov('report c.lcov --diff d --changed 100').status).toBe(1);
});

test.each([
  ['diff --git a/a.js b/a.js\nindex 1..2 100644\nGIT binary patch\nliteral 1\n', 2],
  ['Binary files old/a.js and new/a.js differ\n', 2],
  [
    'diff --git a/inner b/inner\nindex 1..2 160000\n--- a/inner\n+++ b/inner\n@@ -1 +1 @@\n-Subproject commit 1\n+Subproject commit 2\n',
    2,
  ],
  ['diff --git a/a.png b/a.png\nindex 1..2 100644\nBinary files a/a.png and b/a.png differ\n', 0],
])('a change without lines, %j, exits with %i', (diff, status) => {
  const box = project({ 'c.lcov': tracefile('a.js', [1]) + tracefile('inner/b.js', [1]), d: diff });
  expect(box.dascov('report c.lcov --diff d --changed 100').status).toBe(status);
});

test.each([
  ['run.go', 1],
  ['tool/run.go', 1],
  ['other/run.go', 2],
])('a Go profile without go.mod, against %s, exits with %i', (path, status) => {
  const box = project({
    [path]: 'package a\nfunc f() {\n\tg()\n}\n',
    'c.out': 'mode: set\nexample.com/tool/run.go:2.10,4.2 1 0\n',
    d: `--- a/${path}\n+++ b/${path}\n@@ -3 +3 @@\n-\th()\n+\tg()\n`,
  });
  expect(box.dascov('report c.out --diff d --changed 100').status).toBe(status);
});

test("Kotlin's made-up line is no sign of age, and any other past the end is", () => {
  const statusWith = (line) =>
    project({
      'A.kt': 'fun a() = 1\n',
      'c.lcov': `SF:A.kt\nDA:1,1\nDA:${line},1\nend_of_record\n`,
      d: '--- a/A.kt\n+++ b/A.kt\n@@ -1 +1 @@\n-x\n+fun a() = 1\n',
    }).dascov('report c.lcov --diff d --changed 100').status;
  expect([statusWith(65535), statusWith(9)]).toEqual([0, 2]);
});

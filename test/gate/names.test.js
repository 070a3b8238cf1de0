import { expect, test } from 'vitest';
import { expectRefusal, linuxTest, project, tracefile } from '../support/project.js';

const CODE = 'exports.f = () => {\n  return 1;\n};\n';
const diffOf = (path, [a, b] = ['a/', 'b/']) =>
  `--- ${a}${path}\n+++ ${b}${path}\n@@ -2 +2 @@\n-  return 0;\n+  return 1;\n`;
const [COMPOSED, DECOMPOSED] = ['NFC', 'NFD'].map((form) => 'été/café.js'.normalize(form));

test.each([
  ['Src/Main.JS', 'src/main.js'],
  [COMPOSED, DECOMPOSED],
  [DECOMPOSED, COMPOSED],
])('a change to %s is judged on %s', (inGit, onDisk) => {
  const stored = {
    'a.info': tracefile(onDisk, [1, 0]),
    'a.diff': diffOf(inGit),
    'b.diff': diffOf(inGit, ['x/', 'y/']),
  };
  const missed = { status: 1, stderr: expect.stringContaining(`${onDisk}:2`) };
  const box = project(stored);
  expect(box.dascov('report a.info --diff b.diff --changed 100')).toMatchObject(missed);
  box.write({ [onDisk]: CODE, 'other.js': 'exports.one = 1;\n' });
  expect(box.dascov('report a.info --diff a.diff --changed 100')).toMatchObject(missed);
  for (const script of [onDisk, 'other.js'])
    expect(box.dascov(`run --diff a.diff --changed 100 -- node ${script}`)).toMatchObject(missed);
});

linuxTest('two files that differ only in case stay apart, and a third spelling is refused', () => {
  const box = project({
    'ab.js': CODE,
    'Ab.js': CODE,
    'a.diff': diffOf('Ab.js'),
    'b.diff': diffOf('AB.js'),
    'test/a.js': `require('../ab.js').f();\n`,
  });
  expect(box.dascov('run --diff a.diff --changed 100 -- node test/a.js')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Ab.js:2'),
  });
  expectRefusal(box.dascov('report --diff b.diff --changed 100'), /AB\.js could be any of/);
});

linuxTest('--since sees a file that was renamed in case, where git is told to ignore that', () => {
  const box = project({ 'Src/Main.js': CODE.replace('1', '0') });
  for (const command of ['init -q -b main', 'add .', 'commit -qm base', 'config core.ignoreCase true'])
    box.git(...command.split(' '));
  box.exec('rm', ['-r', 'Src']);
  box.write({ 'src/main.js': CODE });
  expect(box.dascov('run --since main --changed 100 -- node src/main.js')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('src/main.js:2'),
  });
});

import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectRefusal, nodeBin, posixTest, project } from '../support/project.js';

const files = {
  'public/js/app.js': 'console.log(String(() => 1));',
  'public/logo.svg': '<svg/>',
  'mine/notes.txt': 'keep',
};

posixTest('the copy has all the files, runs without dascov, and gives its counts to a run', () => {
  const box = project({ ...files, 'public/vendor.js': '1;' });
  expect(box.dascov('instrument public dist -x public/vendor.js').status).toBe(0);
  expect([box.read('dist/logo.svg'), box.read('dist/vendor.js'), box.read('public/js/app.js')]).toEqual([
    '<svg/>',
    '1;',
    files['public/js/app.js'],
  ]);
  // An empty environment keeps it from a run that measures these tests.
  expect(box.exec('env', ['-i', nodeBin, 'dist/js/app.js'])).toMatchObject({ status: 0, stderr: '' });
  expect(box.measure('node dist/js/app.js')).toMatchObject({
    stdout: '() => 1\n',
    stderr: '',
    files: { 'public/js/app.js': { lines: { 1: 1 } } },
  });
});

test('its own earlier copy is replaced whole', () => {
  const box = project(files);
  box.dascov('instrument public dist');
  box.write({ 'dist/old.js': '' });
  expect([box.dascov('instrument public dist').status, box.exists('dist/old.js')]).toEqual([0, false]);
});

posixTest.each([
  ['public public', /may be, or hold/],
  ['public public/out', /may be, or hold/],
  ['public .', /may be, or hold/],
  ['public link', /may be, or hold/],
  ['public mine', /did not make/],
  ['public mine/notes.txt', /did not make/],
  ['absent dist', /absent is not a folder/],
  ['public', /takes two folders/],
])('"instrument %s" is refused', (words, cause) => {
  const box = project(files);
  symlinkSync(box.path('public'), box.path('link'));
  expectRefusal(box.dascov(`instrument ${words}`), cause);
  expect([box.read('mine/notes.txt'), box.read('public/js/app.js')]).toEqual(['keep', files['public/js/app.js']]);
});

test('a script that does not parse is copied as it is, and named', () => {
  const box = project({ ...files, 'public/bad.js': '\na b' });
  expectRefusal(box.dascov('instrument public dist'), /public\/bad\.js:2: copied uninstrumented/);
  expect(box.read('dist/bad.js')).toBe('\na b');
});

test('a folder that Node.js can run keeps the old meaning of the line, and --to gives the new one', () => {
  const box = project({ 'site/index.js': '1;' });
  expect(box.dascov('instrument site dist').stderr).toMatch(/--to <dir>/);
  expect([box.dascov('instrument site --to dist').status, box.exists('dist/index.js')]).toEqual([0, true]);
});

test.each([
  ['damaged', (text) => text.replace('"slots":', '"slots":-'), /dascov-layouts\.json is damaged/],
  ['newer', (text) => text.replace('"dascovLayouts":1', '"dascovLayouts":2'), /from a newer dascov/],
])('layouts that are %s pass no gate', (_, change, cause) => {
  const box = project(files);
  box.dascov('instrument public dist');
  box.write({ 'dist/dascov-layouts.json': change(box.read('dist/dascov-layouts.json')) });
  expectRefusal(box.dascov('run --lines 1 --allow-empty -- node dist/js/app.js'), cause);
});

test('--all passes over a copy with counters, and takes components where the project has their compiler', () => {
  const component = '<script>\nidle();\n</script>';
  const all = { ...files, 'A.vue': component, 'B.svelte': component };
  const listed = (box) => {
    box.dascov('instrument public out');
    return box.measure('node -e 0', { flags: ['--all'] }).files;
  };
  expect(Object.keys(listed(project(all)))).toEqual(['public/js/app.js']);
  expect(listed(project(all, { tools: true }))).toMatchObject({
    'A.vue': { lines: { 2: 0 } },
    'B.svelte': { lines: { 2: 0 } },
  });
});

test("the sources that a bundle's map marks as another party's are not missed in its copy", () => {
  const map = {
    version: 3,
    sources: ['../src/a.js', '../elsewhere/b.js'],
    x_google_ignoreList: [1],
    mappings: 'AAAA;ACAA',
  };
  const box = project({
    'src/a.js': 'globalThis.a = 1;\n',
    'public/main.js': 'globalThis.a = 1;\nglobalThis.b = 2;\n//# sourceMappingURL=main.js.map\n',
    'public/main.js.map': JSON.stringify(map),
  });
  box.dascov('instrument public --to measured');
  const { status, stderr } = box.dascov('run --lines 100 -- node measured/main.js');
  expect([status, stderr]).toEqual([0, '']);
});

import { chmodSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectRefusal, posixTest, project, readLcov, tracefile } from '../support/project.js';

const files = {
  'a.js': 'exports.one = () => {\n  return 1;\n};\nexports.two = () => {\n  return 2;\n};',
  'test/one.js': `require('../a.js').one();`,
  'test/two.js': `require('../a.js').two();`,
};
const linesOf = (box, flags = '') => readLcov(box.dascov(`report -r text-lcov${flags}`).stdout)['a.js']?.lines;

function withProgram(path) {
  const box = project({
    ...files,
    [path]: `#!/usr/bin/env node\nfor (const file of process.argv.slice(2)) if (file[0] !== '-') require(process.cwd() + '/' + file);`,
    [`${path}.cmd`]: `@node ${path} %*`,
  });
  chmodSync(box.path(path), 0o755);
  return box;
}

test.each(['node test/one.js', 'tape test/one.js', 'tape --bail test/one.js', 'node_modules/.bin/tape test/one.js'])(
  '"%s" is a command',
  (line) => {
    const box = withProgram('node_modules/.bin/tape');
    const { status, stdout, stderr } = box.dascov(`-r text-lcov ${line}`);
    expect([status, stderr, readLcov(stdout)['a.js'].lines[2], box.exists('tape')]).toEqual([0, '', 1, false]);
  },
);

posixTest('a program on the PATH is a command only where no short form fits', () => {
  const box = withProgram('test/bin/tape');
  symlinkSync(box.path('test/bin/tape'), box.path('test/bin/idle'));
  const options = { env: { PATH: `${box.path('test/bin')}:${process.env.PATH}` } };
  expect(box.dascov('tape --bail test/one.js', options).stdout).toMatch(/a\.js .*75%/);
  expect(box.dascov('test/bin/tape test/one.js').stdout).toMatch(/a\.js .*75%/);
  expect(box.dascov('idle', options).stderr).toMatch(/nothing was measured/);
  expect(box.dascov('tape test/one.js', options).stderr).toMatch(
    /"tape" is taken for the LCOV file.*dascov run -- tape/,
  );
  expect(box.dascov('tape', options).stdout).toContain('Coverage Summary');
});

test('a tracefile that is named like a new command word is still read', () => {
  expect(project({ merge: tracefile('a.js', [1, 0]) }).dascov('merge').stdout).toMatch(/TOTAL +1 +1 +50%/);
});

test.each(['', ' --temp-dir kept'])('runs replace the last one, or add to it%s', (flags) => {
  const box = project({ ...files, 'kept/mine.txt': '' });
  expectRefusal(box.dascov(`report${flags}`), /there is no last run/);
  expect(box.dascov(`--silent${flags} node test/one.js`)).toMatchObject({ status: 0, stdout: '', stderr: '' });
  box.dascov(`--silent --no-clean${flags} node test/two.js`);
  expect(linesOf(box, flags)).toEqual({ 1: 2, 2: 1, 4: 2, 5: 1 });
  expect(box.dascov(`check-coverage --statements 100${flags}`)).toMatchObject({ status: 0, stdout: '' });
  box.dascov(`--silent${flags} node test/two.js`);
  expect(linesOf(box, flags)).toEqual({ 1: 1, 2: 0, 4: 1, 5: 1 });
  expect([box.dascov(`check-coverage${flags}`).status, box.exists('kept/mine.txt')]).toEqual([1, true]);
});

test('of a file that changed between two runs, the later counts alone are used', () => {
  const box = project(files);
  box.dascov('--silent node test/one.js');
  box.write({ 'a.js': `\n${files['a.js']}` });
  box.dascov('--silent --no-clean node test/two.js');
  expect(box.dascov('report').stderr).toMatch(/changed between the runs.*a\.js/);
  expect(linesOf(box)).toEqual({ 2: 1, 3: 0, 5: 1, 6: 1 });
});

test('what a run lost is still missing for a later gate', () => {
  const box = project({
    ...files,
    'b.js': '1',
    'test/vm.js': `require('./one.js');\nrequire('vm').runInThisContext('1', 'b.js');`,
  });
  box.dascov('--silent node test/vm.js');
  expectRefusal(box.dascov('check-coverage --lines 1'), /b\.js is lost/);
});

test('a damaged run is refused', () => {
  const box = project(files);
  box.dascov('--silent --temp-dir kept node test/one.js');
  const path = `kept/${readdirSync(box.path('kept'))[0]}`;
  writeFileSync(box.path(path), box.read(path).slice(0, -8));
  expectRefusal(box.dascov('report --temp-dir kept'), /is damaged.*Run the tests again/);
});

test('merge takes .nyc_output for the last run, and report adds the JSON that is put there later', () => {
  const box = project({ ...files, 'dascov.config.json': '{"lines":100}' });
  box.dascov('--silent node test/one.js');
  expect(box.dascov('merge .nyc_output one.json')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('merged into one.json'),
  });
  box.write({ '.nyc_output/old.json': box.read('one.json') });
  box.dascov('--silent node test/two.js');
  expect(linesOf(box)).toMatchObject({ 2: 0, 5: 1 });
  box.write({ '.nyc_output/new.json': box.read('one.json') });
  expect(linesOf(box)).toMatchObject({ 2: 1, 5: 1 });
});

test('the last run takes patterns and --all', () => {
  const box = project({ ...files, 'lib/idle.js': 'idle();', 'other/idle.js': 'idle();' });
  box.dascov('--silent node test/one.js');
  const paths = (flags) => Object.keys(readLcov(box.dascov(`report -r text-lcov ${flags}`).stdout));
  expect([paths('--all -x other/'), paths('--all --src other'), paths('--all -n lib/')]).toEqual([
    ['a.js', 'lib/idle.js'],
    ['a.js', 'other/idle.js'],
    ['lib/idle.js'],
  ]);
});

test('--require loads a module first, in children too', () => {
  const box = project({
    'test/setup.js': 'globalThis.ready = 7;',
    'a.js': `console.log(String(ready), String(require('child_process').execSync('node -p ready')));`,
  });
  expect(box.measure('node a.js', { flags: ['--require', 'test/setup'] }).stdout).toBe('7 7\n\n');
  expectRefusal(box.dascov('--require absent node a.js'), /--require absent: no such module/);
});

test.each(['fast', 'istanbul'])('--ignore-class-method leaves methods out, with the %s engine', (engine) => {
  const box = project({ 'a.js': 'class A {\n  render() {\n    return 1;\n  }\n  kept() {}\n}\n({ render() {} });' });
  const { files } = box.measure('node a.js', { flags: ['--ignore-class-method', 'render', '--engine', engine] });
  expect([files['a.js'].lines, files['a.js'].functions]).toEqual([{ 7: 1 }, { 'A.kept': 0, render: 0 }]);
});

test("--extension adds an extension, and in nyc's form names all but .js", () => {
  const box = project({ 'a.js': `require('./b.cjs');`, 'b.cjs': '1;', 'c.es6': '1;', 'd.ts': '1;' });
  expect(Object.keys(box.measure('node a.js', { flags: ['--all', '-e', '.es6'] }).files)).toEqual([
    'a.js',
    'b.cjs',
    'c.es6',
    'd.ts',
  ]);
  expect(box.dascov('--all -e .es6 -r text-lcov node a.js').stdout.match(/(?<=^SF:).*/gm)).toEqual(['a.js', 'c.es6']);
});

test('a live run names a pattern that surprises', () => {
  const { stderr } = project({ ...files, 'library/b.js': '' }).dascov('run -x lib -n a.js -n scr/ -- node test/one.js');
  expect(stderr).toMatch(/--include scr\/ matches no file.*also drops library\//s);
});

test('watermarks set where the colours turn', () => {
  const box = project({ 'c.lcov': tracefile('a.js', [1, 1, 1, 0]) });
  const colour = (flags) =>
    /\[(\d+)m +75%/.exec(box.dascov(`report c.lcov -r totals${flags}`, { env: { FORCE_COLOR: '1' } }).stdout)[1];
  expect(['', ' --watermarks.lines=60,75', ' --watermarks.lines=76,90'].map(colour)).toEqual(['33', '32', '31']);
});

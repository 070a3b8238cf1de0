// Saving runs, and adding them up here and elsewhere.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readTracefile } from '../../dist/index.js';
import { expectRefusal, project, readLcov, tracefile } from '../support/project.js';

const SOURCE = `exports.one = (a, b) => {
  return a && b ? 1 : 0;
};
exports.two = () => 2;
`;
const FILES = {
  'src/a.js': SOURCE,
  'test/one.js': `require('../src/a.js').one(1, 0);`,
  'test/two.js': `for (const _ of [1, 2, 3]) require('../src/a.js').two();`,
};
const LOSES_A_FILE = {
  'src/b.js': '1',
  'test/vm.js': `require('./one.js');\nrequire('vm').runInThisContext('1', require.resolve('../src/b.js'));`,
};
const below = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));

function save(box, name, flags = '', options) {
  const result = box.dascov(`run -r dascov=${name}.dascov${flags} -- node test/${name}.js`, options);
  expect(result.status, result.stderr).toBe(0);
}
function withShards(files = {}, flags) {
  const box = project({ ...FILES, ...files });
  for (const name of ['one', 'two']) save(box, name, flags);
  return box;
}
const reported = (box, words, options) => readLcov(box.dascov(`report ${words} -r lcov=-`, options).stdout);

test('saved runs add up to the run that does both, with columns and conditions, in any order and in steps', () => {
  const box = withShards({}, ' --measure conditions');
  const reporters = ['-r', 'lcov=-', '-r', 'json=-', '-r', 'missed'];
  const both = `for (const name of ['one', 'two']) require('child_process').execSync('node test/' + name + '.js')`;
  const whole = box.dascov(['run', '--measure', 'conditions', ...reporters, '--', 'node', '-e', both]).stdout;
  expect(whole).toMatch(/^DA:4,3$.*"column".*never/ms);
  box.dascov('report one.dascov two.dascov -r dascov=sum.dascov');
  box.write({ joined: box.read('two.dascov') + box.read('one.dascov') });
  for (const inputs of [['one.dascov', 'two.dascov'], ['two.dascov', 'one.dascov'], ['sum.dascov'], ['joined']])
    expect(box.dascov(['report', ...inputs, ...reporters])).toMatchObject({ status: 0, stdout: whole, stderr: '' });
});

test('a run without conditions adds its other counts, and says so', () => {
  const box = project(FILES);
  save(box, 'one', ' --measure conditions');
  save(box, 'two');
  const { stdout, stderr } = box.dascov('report one.dascov two.dascov -r totals');
  expect(stdout).toMatch(/^Functions +100%.*^Conditions +25%/ms);
  expect(stderr).toContain('only some of the runs measured conditions');
});

test('merge, the API, standard input and gzip take a saved run', async () => {
  const box = withShards({ 'shards/.keep': '' });
  for (const name of ['one', 'two']) box.write({ [`shards/${name}.dascov.gz`]: gzipSync(box.read(`${name}.dascov`)) });
  expect(box.dascov('merge shards all.json').status).toBe(0);
  expect(JSON.parse(box.read('all.json'))[box.path('src/a.js')].f).toEqual({ 0: 1, 1: 3 });
  expect(reported(box, '-', { input: box.read('two.dascov') })['src/a.js'].functions).toEqual({ one: 0, two: 3 });
  const coverage = await readTracefile(box.path('one.dascov'), { root: box.dir });
  expect([coverage.files, coverage.totals().statements]).toEqual([['src/a.js'], { hit: 3, found: 4 }]);
});

test("a folder's saved run counts once, though it was written as LCOV too", () => {
  const box = project({ ...FILES, 'coverage/api.info': tracefile('api.py', [1]) });
  box.dascov('run -r dascov -r lcov -- node test/two.js');
  const { stdout, stderr } = box.dascov('report coverage -r lcov=-');
  expect([Object.keys(readLcov(stdout)), readLcov(stdout)['src/a.js'].functions.two]).toEqual([
    ['api.py', 'src/a.js'],
    3,
  ]);
  expect(stderr).toMatch(/count only if named: coverage.lcov\.info$/m);
});

test("other tools' coverage adds up with a saved run, and is kept in their sum", () => {
  const box = withShards({ 'api.py': 'a\nb\n', 'api.info': tracefile('api.py', [1, 0]) });
  box.dascov('report two.dascov -r json=two.json');
  const direct = box.dascov('report one.dascov two.json api.info -r dascov=sum.dascov -r lcov=- -r json=-').stdout;
  expect(readLcov(direct)).toMatchObject({
    'api.py': { lines: { 1: 1, 2: 0 } },
    'src/a.js': { functions: { one: 1, two: 3 } },
  });
  expect(box.dascov('report sum.dascov -r lcov=- -r json=-')).toMatchObject({ stdout: direct, stderr: '' });
  expect(box.read('sum.dascov')).not.toContain('project');
});

test("a run's --include does not hide what another language has lost", () => {
  const box = withShards(
    { 'api.py': 'a\n', 'now.info': tracefile('api.py', [0]), 'base.info': tracefile('api.py', [1]) },
    ' --include src/',
  );
  expect(box.dascov('report one.dascov now.info --baseline base.info --max-lost 0')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('api.py:1'),
  });
});

test('a saved run is read in another checkout, with other line ends, and where there is no source', () => {
  const box = withShards();
  const shards = Object.fromEntries(['one', 'two'].map((name) => [`${name}.dascov`, box.read(`${name}.dascov`)]));
  const onWindows = Object.entries({ ...shards, ...FILES }).map(([path, text]) => [
    path,
    text.replaceAll('\n', '\r\n'),
  ]);
  for (const files of [Object.fromEntries(onWindows), shards])
    expect(project(files).dascov('report one.dascov two.dascov --functions 100')).toMatchObject({
      status: 0,
      stderr: '',
    });
});

test("each package's run finds its folder by its sources, and keeps its own patterns", () => {
  const box = project({
    ...below('packages/a', { ...FILES, 'package.json': '{}', 'gen/made.js': 'made();' }),
    ...below('packages/b', { ...FILES, 'package.json': '{}', 'gen/made.js': 'made();', 'src/a.js': `\n${SOURCE}` }),
    'packages/c/package.json': '{}',
    'packages/c/index.js': 'idle();',
  });
  save(box, 'one', ' --exclude gen/', { cwd: 'packages/a' });
  save(box, 'two', '', { cwd: 'packages/b' });
  box.write({ 'in/1.dascov': box.read('packages/a/one.dascov'), 'in/2.dascov': box.read('packages/b/two.dascov') });
  expect(reported(box, 'in')).toEqual({
    'packages/a/src/a.js': expect.objectContaining({ functions: { one: 1, two: 0 } }),
    'packages/b/src/a.js': expect.objectContaining({ functions: { one: 0, two: 3 } }),
  });
  const { stderr } = box.dascov('report in --lines 1');
  expect(stderr.match(/packages\/[\w/.]*\w/g)).toEqual(['packages/c', 'packages/b/gen/made.js']);

  box.write({ 'packages/b/src/a.js': SOURCE });
  expectRefusal(box.dascov('report in/1.dascov'), /several folders fit.*--place in\/1\.dascov=packages\/a/);
  expect(Object.keys(reported(box, 'in/1.dascov --place in=packages/b'))).toEqual(['packages/b/src/a.js']);
  expect(Object.keys(reported(box, 'packages/a/one.dascov'))).toEqual(['packages/a/src/a.js']);
  expect(Object.keys(reported(box, 'in/1.dascov --rewrite =packages/b/'))).toEqual(['packages/b/src/a.js']);
});

test('a run of the whole repository is read in one of its packages', () => {
  const box = project(below('web', FILES));
  box.dascov('run -r dascov=all.dascov -- node web/test/one.js');
  expect(Object.keys(reported(box, '../all.dascov', { cwd: 'web' }))).toEqual(['src/a.js']);
});

test('a file that was edited or deleted since is named, and no gate passes', () => {
  const box = withShards({ 'src/b.js': 'exports.b = 1;', '.gitignore': 'made.js', 'made.js': '1' });
  box.write({ 'test/all.js': `require('./one.js'); require('../src/b.js'); require('../made.js');` });
  save(box, 'all');
  rmSync(box.path('made.js'));
  expect(box.dascov('report all.dascov --lines 1').status).toBe(0);

  cpSync(box.path('src'), box.path('old/src'), { recursive: true });
  rmSync(box.path('src/b.js'));
  box.write({ 'src/a.js': SOURCE.replace('2', '3') });
  const named = /all\.dascov was measured from other source than today's: src\/a\.js, src\/b\.js \(which is gone\)/;
  expect(box.dascov('report all.dascov')).toMatchObject({ status: 0, stderr: expect.stringMatching(named) });
  expectRefusal(box.dascov('report all.dascov --lines 1 --allow-unmeasured'), named);
  expect(box.dascov('run --baseline one.dascov --max-lost 0 -- node test/one.js')).toMatchObject({ status: 0 });
  expect(box.dascov('run --baseline one.dascov --max-lost 0 -- node test/two.js').stderr).toContain('src/a.js:2');
});

test("of shards from two commits, today's counts are shown, and no gate passes with or without the source", () => {
  const box = project(FILES);
  save(box, 'one');
  box.write({ 'src/a.js': `\n${SOURCE}` });
  save(box, 'two');
  for (const inputs of ['one.dascov two.dascov', 'two.dascov one.dascov'])
    expect(reported(box, inputs)['src/a.js'].lines).toEqual({ 2: 1, 3: 0, 5: 3 });
  rmSync(box.path('src'), { recursive: true });
  expectRefusal(box.dascov('report one.dascov two.dascov --lines 1'), /measured different versions of src\/a\.js/);
});

test('what a shard left unmeasured stays in every sum, under its name', () => {
  const box = withShards(LOSES_A_FILE);
  save(box, 'vm');
  expectRefusal(box.dascov('report two.dascov vm.dascov --lines 1 -r dascov=sum.dascov'), /vm\.dascov: src\/b\.js is/);
  expectRefusal(box.dascov('check-coverage sum.dascov --lines 1'), /src\/b\.js is lost/);
  expect(box.dascov('check-coverage sum.dascov --lines 1 --allow-unmeasured').status).toBe(0);
});

test('a saved run holds no absolute path, and no word of the command', () => {
  const box = project({ ...FILES, ...LOSES_A_FILE });
  box.dascov(['run', '-r', 'dascov', '--include', `${box.dir}/src/`, '--', 'node', 'test/vm.js', '--key', 'hunter2']);
  const saved = readFileSync(box.path('coverage/run.dascov'), 'utf8');
  expect(saved).toContain('src/b.js is lost');
  expect(saved).not.toMatch(/test-of-dascov|hunter2|--key|vm\.js/);
  box.write({ 'src/idle.js': 'idle();', 'tools/idle.js': 'idle();' });
  expect(Object.keys(reported(box, 'coverage --all'))).toEqual(['src/a.js', 'src/b.js', 'src/idle.js']);
});

test('a run with --no-clean reports, gates and saves the sum, and appends only its own counts', () => {
  const box = project(FILES);
  const run = (name, flags) =>
    box.dascov(`run --functions 100 --append -r lcov=all.info${flags} -- node test/${name}.js`);
  expect(run('one', '').status).toBe(1);
  expect(run('two', ' --no-clean -r dascov').status).toBe(0);
  for (const input of ['all.info', 'coverage/run.dascov'])
    expect(reported(box, input)['src/a.js'].functions).toEqual({ one: 1, two: 3 });
  expect(run('two', '').status).toBe(1);
});

test('a run with --no-clean tells what is wrong with the earlier ones', () => {
  const box = project({
    ...FILES,
    ...LOSES_A_FILE,
    'src/c.js': 'exports.c = 1;',
    'test/c.js': `require('../src/c.js')`,
  });
  box.dascov('run --temp-dir kept -- node test/vm.js');
  box.write({ 'src/a.js': `\n${SOURCE}` });
  const added = () => box.dascov('run --temp-dir kept --no-clean --lines 1 -- node test/c.js');
  expectRefusal(added(), /were edited since: src\/a\.js.*src\/b\.js is lost/s);
  box.write({ 'kept/old.dascov-run': '{"version":2}\n' });
  expect(added()).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('src/c.js'),
    stderr: expect.stringContaining('is from another version of dascov'),
  });
});

const WITH_JEST = {
  'jest.config.json': JSON.stringify({
    collectCoverageFrom: ['src/**'],
    coverageReporters: ['lcovonly'],
    coverageDirectory: 'by-jest',
    coverageThreshold: { './src/': { functions: 100 } },
  }),
  'src/a.js': SOURCE,
  'tools/left-out.js': 'idle();',
  'test/one.test.js': `test('one', () => { require('../src/a.js').one(); });`,
  'test/two.test.js': `test('two', () => { require('../src/a.js').two(); });`,
  'test/e2e.js': FILES['test/two.js'],
};

test('the shards of a runner are judged as one by its thresholds, and on what it ran alone', () => {
  const box = project(WITH_JEST, { tools: true });
  for (const n of [1, 2])
    box.dascov(`run --no-check-coverage -r dascov=${n}.dascov -- jest test/${n > 1 ? 'two' : 'one'}`);
  save(box, 'e2e');
  const elsewhere = project(WITH_JEST);
  for (const name of ['1', '2', 'e2e']) elsewhere.write({ [`${name}.dascov`]: box.read(`${name}.dascov`) });

  const sum = elsewhere.dascov('report 1.dascov 2.dascov');
  expect([sum.status, sum.stderr]).toEqual([0, 'dascov: using the coverage settings of Jest (files, thresholds)\n']);
  const partial = elsewhere.dascov('report 1.dascov e2e.dascov -r totals -r dascov=sum.dascov');
  expect([partial.status, partial.stdout]).toEqual([1, expect.stringMatching(/Functions +100%/)]);
  const statuses = ['', ' --no-check-coverage', ' 2.dascov'].map(
    (more) => elsewhere.dascov(`report sum.dascov${more}`).status,
  );
  expect(statuses).toEqual([1, 0, 0]);
  expect(box.read('1.dascov').match(/^file /gm)).toHaveLength(1);
  expect(elsewhere.exists('by-jest')).toBe(false);
});

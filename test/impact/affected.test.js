import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { edited, math, mathFiles, NODE_TEST, recordable } from '../support/per-test.js';
import { expectRefusal, posixTest } from '../support/project.js';

const files = { ...mathFiles(NODE_TEST), 'rates.json': '{}' };
const BOTH = ['add', 'mul'];

function recorded(more = {}, command = 'node --test', options = {}) {
  const box = recordable({ ...files, ...more });
  box.record(command, options);
  return box;
}

test('each kind of change selects what it can affect', () => {
  const box = recorded({ 'test/more.test.js': `require('./mul.test.js');` });
  const all = ['add', 'more', 'mul'];
  const cases = [
    ['nothing', {}, []],
    ['an inner function', edited('n * UNIT', 'n / UNIT'), ['more', 'mul']],
    ['a function that grows', edited('  return a + b', '  a++;\n\n  return a + b'), ['add']],
    ['line ends', { 'src/math.js': math.replaceAll('\n', '\r\n') }, []],
    ['parameters', edited('exports.idle = ()', 'exports.idle = (a)'), all],
    ['a name declared twice in a function that never ran', edited('return 0', 'let a; let a'), all],
    ['a brace that is never closed', edited('return 0;', '{'), all],
    ['a test file', { 'test/add.test.js': '' }, ['add']],
    ['a test file that another imports', { 'test/mul.test.js': '' }, ['more', 'mul']],
    ['a new test file', { 'test/new.test.js': '' }, ['new']],
    ['data', { 'rates.json': '[]' }, all],
    ['a new source', { 'src/new.js': '' }, all],
  ];
  expect(cases.map(([name, edits]) => [name, box.affected(edits)])).toEqual(
    cases.map(([name, , wanted]) => [name, wanted]),
  );
  expect(box.affected({ 'rates.json': '[]' }, ' -x rates.json')).toEqual([]);
  rmSync(box.path('src/math.js'));
  expect(box.affected({})).toEqual(all);
  rmSync(box.path('test/add.test.js'));
  expect(box.affected({})).toEqual([]);
});

test('what the settings leave out of coverage still affects the tests', () => {
  expect(recorded({ 'dascov.config.json': '{"exclude":["src/"]}' }).affected(edited('a + b', 'a - b'))).toEqual(BOTH);
});

test('an index that was made after the change, or before the base, still names enough', () => {
  const box = recordable(files);
  box.write(edited('a + b', 'a - b'));
  box.record('node --test');
  expect(box.affected({})).toEqual(['add']);

  box.record('node --test');
  box.git('checkout', '-q', 'main');
  box.write({ 'test/mul.test.js': files['test/mul.test.js'].replace('.mul(', '.idle(') });
  box.git('commit', '-qam', 'later');
  expect(box.affected(edited('return 0', 'return 9'))).toEqual(['mul']);
});

test('shards are read together', () => {
  const box = recorded({}, 'node --test test/add.test.js', { flags: ['--index', 'a.index'] });
  box.record('node --test test/mul.test.js', { flags: ['--index', 'coverage/b.index'] });
  const both = ' --index a.index --index coverage/b.index';
  expect(box.affected(edited('a * b', 'a / b'), both)).toEqual(['mul']);
  expect(box.who('src/math.js:3', both)).toEqual(['test/add.test.js > sums > adds', 'test/mul.test.js > multiplies']);
});

test.each([
  ['is killed', `process.kill(process.pid, 'SIGKILL');`, 1],
  ['exits early', 'process.exit(0);', 0],
])('a test file that %s is always affected', (_, ending, status) => {
  const cut = `${NODE_TEST}\nit('ends', () => { require('../src/math.js').add(); ${ending} });\nit('never', () => {});`;
  const box = recorded({ 'test/cut.test.js': cut }, 'node --test', { status });
  expect(box.affected(edited('return 0', 'return 9'))).toEqual(['cut']);
  expect(box.who('src/math.js:6')).toContain('test/cut.test.js > ends');
});

test('with `only` in one of its files, all that mocha passed over is always affected', () => {
  const { 'test/add.test.js': add, ...rest } = mathFiles('');
  const box = recorded({ ...rest, 'test/add.test.js': add.replace("it('adds'", "it.only('adds'") }, 'mocha');
  expect(box.affected(edited('return 0', 'return 9'))).toEqual(BOTH);
});

test('a file that only looks like a test, or a suite that others import, affects its users', () => {
  const uses = (name) => `${files[`test/${name}.test.js`]}\nrequire('./suites.js');`;
  const box = recorded(
    {
      'package.json': JSON.stringify({ jest: { setupFiles: ['./test-setup.js'] } }),
      'test-setup.js': '',
      'test/suites.js': `require('./shared.spec.js');`,
      'test/shared.spec.js': `it('is shared', () => {});`,
      'test/add.test.js': uses('add').replace(NODE_TEST, ''),
      'test/mul.test.js': uses('mul').replace(NODE_TEST, ''),
    },
    'jest -i add mul',
  );
  for (const path of ['test-setup.js', 'test/shared.spec.js'])
    expect(box.affected({ [path]: `it('throws', () => { throw 1; });` })).toEqual(expect.arrayContaining(BOTH));
});

test('a test file affects those that reach it through a helper', () => {
  const box = recorded(
    { 'test/more.test.js': `require('../test/support');`, 'test/support/index.js': `require('../mul.test');` },
    'node --test test/add.test.js test/more.test.js test/mul.test.js',
  );
  expect(box.affected({ 'test/mul.test.js': '' })).toEqual(['more', 'mul']);
});

test('a renamed source affects a test that only mocks it', () => {
  const mocks = `jest.mock('../src/math', () => ({}));\nit('mocks', () => {});`;
  const box = recorded({ ...mathFiles(''), 'test/mock.test.js': mocks }, 'jest -i');
  box.git('mv', 'src/math.js', 'src/sums.js');
  expect(box.affected({}, ' -x src/sums.js')).toEqual(['add', 'mock', 'mul']);
});

test("a test file with one of mocha's root hooks affects all", () => {
  const hooks = `beforeEach(() => {});\nit('hooks', () => {});`;
  const box = recorded({ ...mathFiles(''), 'test/hooks.test.js': hooks }, 'mocha');
  expect(box.affected({ 'test/hooks.test.js': '' })).toEqual(['add', 'hooks', 'mul']);
  expect(box.affected({ 'test/add.test.js': '' })).toEqual(['add']);
});

test('tests that did not run are named, also in a folder that is named like one of helpers', () => {
  const one = `${NODE_TEST}\nit('waits', () => {});`;
  const more = {
    'src/util/__tests__/pad.js': one,
    'test/utils/trim.js': one,
    'test/utils/make.js': `${one}\nexports.a = 1;`,
  };
  const box = recorded(more, 'node --test test/add.test.js test/mul.test.js');
  expect(box.affected(edited('return 0', 'return 9'))).toEqual(['pad', 'trim']);
});

test('a source that one shard did not measure affects all of that shard', () => {
  const box = recorded({}, 'node --test test/add.test.js', { flags: ['--index', 'a.index'] });
  box.record('node --test test/mul.test.js', { flags: ['--index', 'coverage/b.index', '-x', 'src/math.js'] });
  expect(box.affected(edited('a * b', 'a / b'), ' --index a.index --index coverage/b.index')).toEqual(['mul']);
});

test('what a module runs after a top-level await affects all that share the module', () => {
  const slow = `await new Promise((done) => setTimeout(done, 5));\nconst table = () => 1;\nexport const UNIT = table();`;
  const imports = `it('imports', () => import('../src/slow.mjs'));`;
  const more = { 'src/slow.mjs': slow, 'test/add.test.js': imports, 'test/mul.test.js': imports };
  expect(recorded(more, 'mocha').affected({ 'src/slow.mjs': slow.replace('=> 1', '=> 2') })).toEqual(BOTH);
});

posixTest('children and workers count for the test that started them, killed or not', () => {
  const box = recorded({
    'src/child.js': `process.kill(process.pid, 'SIGKILL');`,
    'src/worker.js': 'Date.now();',
    'test/start.test.js': `${NODE_TEST}
it('spawns', () => { require('child_process').spawnSync('sh', ['-c', 'node src/child.js'], { env: { PATH: process.env.PATH } }); });
it('threads', () => new Promise((done) => new (require('worker_threads').Worker)('./src/worker.js').on('exit', done)));`,
  });
  expect(['child', 'worker'].flatMap((name) => box.who(`src/${name}.js:1`))).toEqual([
    'test/start.test.js > spawns',
    'test/start.test.js > threads',
  ]);
});

test('a child that outlives its test affects the later test files of the process', () => {
  const box = recorded(
    {
      ...mathFiles(''),
      'src/server.js': `process.on('message', () => {\n  process.send(1);\n});`,
      'test/a.test.js': `it('starts', () => { global.server = require('child_process').fork('src/server.js'); });`,
      'test/b.test.js': `it('asks', (done) => { server.send(1); server.on('message', () => server.disconnect()).on('exit', done); });`,
    },
    'mocha --timeout 30000',
  );
  expect(box.affected({ 'src/server.js': box.read('src/server.js').replace('(1)', '(2)') })).toEqual(['a', 'b']);
});

posixTest('a server that runs beside the runner affects every test file', () => {
  const box = recorded({ 'src/server.js': '(() => {\n  return 1;\n})();' }, [
    'sh',
    '-c',
    'node src/server.js && node --test',
  ]);
  expect(box.affected({ 'src/server.js': box.read('src/server.js').replace('1', '2') })).toEqual(BOTH);
});

test('who ends with 1 for a line that no test ran, or that has no code', () => {
  const box = recorded({ 'src/math.js': `${math}// the end\n` });
  expect([15, 17].map((line) => box.dascov(`who src/math.js:${line}`))).toMatchObject([
    { status: 1, stdout: '', stderr: expect.stringContaining('no test ran') },
    { status: 1, stdout: '', stderr: expect.stringContaining('has no statement') },
  ]);
});

test('an index that is missing, outdated, damaged or newer is refused', () => {
  const box = recordable(files);
  const ask = () => box.dascov('who src/math.js:6');
  expectRefusal(ask(), /no such file.*--per-test/);
  expectRefusal(box.dascov('run --per-test --index rates.json -- node --test'), /will not overwrite rates\.json/);
  box.record('node --test');
  box.write(edited('const', '\nconst'));
  expectRefusal(ask(), /another version of src\/math\.js/);
  const path = box.path('coverage/tests.index');
  const bytes = readFileSync(path);
  for (const damaged of [bytes.subarray(0, -1), bytes.with(bytes.length - 9, ~bytes.at(-9)), '']) {
    writeFileSync(path, damaged);
    expectRefusal(box.dascov('affected --since main'), /tests\.index is damaged/);
  }
  writeFileSync(path, 'dascov tests.index 2\n');
  expectRefusal(ask(), /from a newer dascov/);
});

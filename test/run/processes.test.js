import { once } from 'node:events';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { dascovBin, expectRefusal, posixTest, project, readLcov, repository } from '../support/project.js';

const job = { 'job.js': 'let ran = 1;' };
const withOptions = (value) => (process.platform === 'win32' ? `set NODE_OPTIONS=${value}&&` : `NODE_OPTIONS=${value}`);
const cp = `require('node:child_process')`;
const Worker = `(require('node:worker_threads').Worker)`;

test.each([
  [
    'execFileSync with no arguments but options',
    `${cp}.execFileSync(process.execPath, undefined, { env: {}, input: 'require("./job.js")' })`,
  ],
  ['execFile with its own environment', `${cp}.execFile(process.execPath, ['job.js'], { env: { A: '1' } })`],
  ['promisified exec', `require('util').promisify(${cp}.exec)('node job.js', { env: { PATH: process.env.PATH } })`],
  ['a shell that replaces NODE_OPTIONS', `${cp}.execSync('${withOptions('--no-warnings')} node job.js')`],
  ['a parent that empties its own environment', `process.env = {}; ${cp}.fork('job.js')`],
  [
    'cluster',
    `const cluster = require('cluster'); cluster.setupPrimary({ exec: 'job.js' }); cluster.fork({ NODE_OPTIONS: '' }).disconnect()`,
  ],
  ['a worker with its own execArgv', `new ${Worker}('./job.js', { execArgv: [] })`],
  ['a worker that shares the environment', `new ${Worker}('./job.js', { env: require('worker_threads').SHARE_ENV })`],
  ['a subclass of Worker', `new (class extends ${Worker} {})('./job.js', { env: {} })`],
  [
    'named imports',
    `import('node:child_process').then(({ spawnSync }) => spawnSync(process.execPath, ['job.js'], { env: {} }))`,
  ],
])('a child counts when it is started by %s', (_, source) => {
  const { files, stderr } = project({ ...job, 'a.js': source }).measure('node a.js');
  expect([stderr, files['job.js']?.lines]).toEqual(['', { 1: 1 }]);
});

posixTest('an npm script that sets NODE_OPTIONS counts, and keeps them', () => {
  const scripts = { test: `${withOptions('--title=mine')} node job.js` };
  const box = project({
    'job.js': 'console.log(process.title, process.argv0);',
    'package.json': JSON.stringify({ scripts }),
  });
  const { files, stdout } = box.measure('npm test --silent');
  expect([stdout, files['job.js'].lines]).toEqual(['mine node\n', { 1: 1 }]);
});

test("the user's NODE_OPTIONS survive, and what they preload is measured", () => {
  const box = project({ ...job, 'a.js': `new ${Worker}('./job.js');` });
  const { files, stderr } = box.measure('node a.js', {
    env: { NODE_OPTIONS: '--max-old-space-size=300 --require ./job.js' },
  });
  expect([stderr, files['job.js'].lines]).toEqual(['', { 1: 2 }]);
});

posixTest('dascov works from a path with spaces and quotes', () => {
  const box = project(job);
  const home = box.path(`../my "tools" it's`);
  for (const name of ['bin', 'dist', 'package.json'])
    cpSync(join(repository, name), join(home, name), { recursive: true });
  symlinkSync(join(repository, 'node_modules'), join(home, 'node_modules'));
  const { stdout } = box.node([
    join(home, 'bin/dascov.js'),
    'run',
    '-r',
    'lcov=-',
    '--',
    'sh',
    '-c',
    'NODE_OPTIONS= node job.js; node job.js',
  ]);
  expect(stdout).toContain('DA:1,2');
});

test('a run inside a run does not mix with it', () => {
  const box = project({
    ...job,
    'a.js': `${cp}.execFileSync(process.execPath, [${JSON.stringify(dascovBin)}, 'inner.lcov', 'job.js']);`,
  });
  expect(Object.keys(box.measure('node a.js').files)).toEqual(['a.js']);
  expect(Object.keys(readLcov(box.read('inner.lcov')))).toEqual(['job.js']);
});

test('a background process does not hold up the run, and goes on unharmed', () => {
  const box = project({
    'a.js': `${cp}.spawn(process.execPath, ['late.js'], { stdio: 'ignore', detached: true }).unref();`,
    'late.js': `const fs = require('fs');\nconst wait = setInterval(() => {\n  if (!fs.existsSync('go')) return;\n  clearInterval(wait);\n  fs.writeFileSync('done', require('./b.js'));\n}, 10);\nsetTimeout(process.exit, 20000).unref();`,
    'b.js': `module.exports = 'fine';`,
  });
  expect(box.measure('node a.js').status).toBe(0);
  box.write({ go: '' });
  return expect.poll(() => box.exists('done') && box.read('done'), { timeout: 15_000 }).toBe('fine');
});

describe('no count is lost', () => {
  posixTest.each([
    ['abort', 'process.abort()', 'SIGABRT'],
    ['running out of memory', 'for (const all = []; ; ) all.push(new Array(1e5).fill(1))', 'SIGABRT'],
    ['SIGKILL', `process.kill(process.pid, 'SIGKILL')`, 'SIGKILL'],
  ])('to %s, and the signal stays a signal', (_, ending, signal) => {
    const box = project({ 'a.js': `let a = 1;\n${ending};\na++;` });
    const measured = box.measure('node --max-old-space-size=32 a.js');
    expect([measured.signal, measured.files['a.js'].lines[1], measured.files['a.js'].lines[3]]).toEqual([signal, 1, 0]);
    expect(box.leftovers()).toEqual([]);
  });

  test('when the counters outgrow their first chunk', () => {
    const big = `function f() {}\n${'f();\n'.repeat(9000)}`;
    const { files } = project({
      'a.js': `require('./b.js'); require('./c.js'); require('./job.js');`,
      'b.js': big,
      'c.js': big,
      ...job,
    }).measure('node a.js');
    expect([files['b.js'].functions.f, files['c.js'].lines[9001], files['job.js'].lines[1]]).toEqual([9000, 1, 1]);
  });
});

describe('without mapping', () => {
  const env = { DASCOV_NO_MMAP: '1' };

  test.each([
    ['an exit listener', `process.on('exit', () => {\n  a++;\n});`],
    ['process.exit inside an exit listener', `process.on('exit', () => {\n  a++; process.exit(0);\n});`],
    ['an uncaught error, with fs mocked', `require('fs').openSync = null;\na++; null.x;`],
  ])('counts are written after %s', (_, source) => {
    const { files, stderr } = project({ 'a.js': `let a = 1;\n${source}` }).measure('node a.js', { env });
    expect(stderr).not.toContain('dascov:');
    expect(files['a.js'].lines[3]).toBe(1);
  });

  test('a process that never reported is named', () => {
    const { stderr } = project({ 'a.js': `process.kill(process.pid, 'SIGKILL');` }).measure('node a.js', { env });
    expect(stderr).toMatch(/process \d+ \(node .*a\.js\) never reported/);
  });
});

test('where addons are forbidden, a warm run writes its counts at exit', () => {
  const box = project(job);
  box.measure('node job.js');
  const { files, stderr } = box.measure('node --no-addons job.js');
  expect([stderr, files['job.js'].lines]).toEqual(['', { 1: 1 }]);
});

posixTest('no room for counters is a message, and the program runs on', () => {
  const box = project({ 'a.js': `console.log('ran');` });
  const { stdout, stderr, status } = box.measure(['sh', '-c', `trap '' XFSZ; ulimit -f 16; node a.js`]);
  expect([stdout, status]).toEqual(['ran\n', 0]);
  expect(stderr).toMatch(/cannot reserve space for counters[\s\S]*cannot write the counts/);
});

posixTest.each([
  ['overwritten', 'echo junk > "$file"'],
  ['cut short', 'truncate -s 100 "$file"'],
  ['emptied', ': > "$file"'],
])('a counter file that was %s is named', (_, damage) => {
  const { stderr } = project(job).measure([
    'sh',
    '-c',
    `node job.js; for file in "$TMPDIR"/dascov-*/*.counters; do ${damage}; done`,
  ]);
  expect(stderr).toMatch(/the counter file .*\.counters is damaged/);
});

describe.each(['SIGINT', 'SIGTERM'])('%s reaches the program once, and the report is written', (signal) => {
  posixTest.each([
    ['dascov alone', 1],
    ['the whole process group', -1],
  ])('when it is sent to %s', async (_, sign) => {
    const box = project({
      'server.js': `const alive = setInterval(() => {}, 1000);\nprocess.on('${signal}', () => {\n  console.log('heard');\n});\nprocess.on('SIGUSR2', () => clearInterval(alive));\nconsole.log('up');`,
    });
    const running = box.start('out.lcov server.js', { detached: true });
    await once(running.stdout, 'data');
    process.kill(sign * running.pid, signal);
    await once(running.stdout, 'data');
    // dascov passes signals on in order, so a second copy of the first would come before this.
    running.kill('SIGUSR2');
    expect(await once(running, 'exit')).toEqual([0, null]);
    expect(readLcov(box.read('out.lcov'))['server.js'].lines[3]).toBe(1);
    expect(box.leftovers()).toEqual([]);
  });
});

describe('--all', () => {
  const files = {
    'a.js': '1;',
    'src/unused.ts': 'export function f(a = 1): number {\n  return a ? 1 : 2;\n}',
    'src/types.ts': 'export interface A {}',
    'src/a.d.ts': 'export const a = 1;',
    'src/a.test.js': '1;',
    'src/flow.js': '// @flow\nconst a: ?number = 1;',
    '.gitignore': 'build/\n*.gen.js',
    'build/a.js': '1;',
    'src/.gitignore': '!kept.gen.js',
    'src/kept.gen.js': '1;',
    'src/lost.gen.js': '1;',
  };

  test('adds the source files that are neither tests, types nor ignored by git', () => {
    const measured = project(files).measure('node a.js', { flags: ['--all'] });
    expect([measured.stderr, Object.keys(measured.files)]).toEqual([
      '',
      ['a.js', 'src/flow.js', 'src/kept.gen.js', 'src/unused.ts'],
    ]);
  });

  test('gives a file the layout that loading gives it', () => {
    const box = project(files);
    expect(box.measure('node a.js', { flags: ['--all'] }).files['src/unused.ts']).toEqual(
      box.measure('node src/unused.ts').files['src/unused.ts'],
    );
  });

  test('names a file that it cannot parse', () => {
    expect(project({ 'a.js': '1;', 'b.js': '\nlet = = 1;' }).measure('node a.js', { flags: ['--all'] }).stderr).toMatch(
      /b\.js:2: left out of the totals/,
    );
  });
});

test('a run that measures nothing says so, with the likely causes', () => {
  expect(project().measure('node -e 0').stderr).toMatch(/nothing was measured.*node_modules/);
});

test.each([
  ['no-such-command', /cannot run no-such-command: no such command/],
  ['./job.js', /not executable.*dascov run -- node \.\/job\.js/],
])('the command %s is refused', (command, cause) => {
  const box = project(job);
  expectRefusal(box.dascov(['run', '--', command]), cause);
  expect(box.leftovers()).toEqual([]);
});

// What passes through dascov to the program, and the processes that it has to leave alone.
import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { dascovBin, posixTest, project, readLcov } from '../support/project.js';

describe('the permission model', () => {
  const flagIn = (box) =>
    box.node(['-p', `process.allowedNodeEnvironmentFlags.has('--permission')`]).stdout.includes('true')
      ? '--permission'
      : '--experimental-permission';
  const parent = (call) => ['node', '-e', `const cp = require('child_process'), stdio = 'inherit'; ${call}`];

  posixTest.each([
    ['as the command', (flags) => ['node', ...flags, 'c.js']],
    ['in a shell line', (flags) => ['sh', '-c', `node ${flags.join(' ')} c.js`]],
    ['in a shell script', () => ['sh', 'start.sh']],
    ['in a fork', (flags) => parent(`cp.fork('c.js', { execArgv: ${JSON.stringify(flags)} })`)],
    ['by its full path', (flags) => parent(`cp.execSync(process.execPath + ' ${flags.join(' ')} c.js', { stdio })`)],
    [
      'in NODE_OPTIONS',
      (flags) => parent(`process.env.NODE_OPTIONS += ' ${flags.join(' ')}'; cp.spawn('node', ['c.js'], { stdio })`),
    ],
  ])('%s: the process runs, and no gate passes', (_, command) => {
    const box = project({ 'c.js': `console.log('up');` });
    const flags = [flagIn(box), `--allow-fs-read=${box.dir}`];
    box.write({ 'start.sh': `node ${flags.join(' ')} c.js` });
    const { status, stdout, stderr } = box.measure(command(flags), { flags: ['--lines', '0'] });
    expect(stderr).toMatch(/was not measured: it runs under the permission model/);
    expect({ status, stdout }).toEqual({ status: 2, stdout: 'up\n' });
  });

  posixTest("a script's own --permission is no flag of Node.js", () => {
    const box = project({ 'c.js': `console.log('up');` });
    const { status, files } = box.measure(['sh', '-c', 'node c.js --permission'], { flags: ['--100'] });
    expect({ status, lines: files['c.js'].lines }).toEqual({ status: 0, lines: { 1: 1 } });
  });
});

posixTest('a Node.js that is too old runs its program, and no gate passes', () => {
  const box = project({
    'c.js': `console.log('up');`,
    'old.cjs': `Object.defineProperty(process.versions, 'node', { value: '18.20.0' }); delete process.getBuiltinModule;`,
  });
  const line = 'NODE_OPTIONS="--require ./old.cjs $NODE_OPTIONS" node c.js';
  const { status, stdout, stderr } = box.measure(['sh', '-c', line], { flags: ['--lines', '0'] });
  expect(stderr).toMatch(/c\.js was not measured: it runs on Node\.js 18\.20\.0/);
  expect({ status, stdout }).toEqual({ status: 2, stdout: 'up\n' });
});

posixTest.each([
  ['dascov alone', 1],
  ['the process group', -1],
])('each signal to %s reaches the program once', async (_, sign) => {
  const signals = ['SIGUSR1', 'SIGUSR2', 'SIGALRM', 'SIGWINCH', 'SIGABRT', 'SIGURG', 'SIGCONT', 'SIGTSTP', 'SIGHUP'];
  const box = project({
    'a.js': `for (const name of ${JSON.stringify(signals)}) process.on(name, () => console.log(name));
const alive = setInterval(() => {}, 1000);
process.on('SIGTERM', () => clearInterval(alive));
console.log('up');`,
  });
  const child = box.start('out.lcov a.js', { detached: true });
  await once(child.stdout, 'data');
  let heard = '';
  child.stdout.on('data', (text) => {
    heard += text;
  });
  for (const signal of signals) {
    process.kill(sign * child.pid, signal);
    while (!heard.includes(signal)) await once(child.stdout, 'data');
  }
  // dascov passes signals on in order, so a second copy of any would come before this.
  child.kill('SIGTERM');
  expect(await once(child, 'close')).toEqual([0, null]);
  expect(heard.trim().split('\n')).toEqual(signals);
});

posixTest.each([
  ['json', 'string'],
  ['advanced', 'object'],
])('an IPC channel with %s serialization carries messages, handles and a disconnect', (serialization, type) => {
  const box = project({
    'parent.js': `const child = require('child_process').fork(${JSON.stringify(dascovBin)}, ['out.lcov', 'a.js'], { serialization: '${serialization}' });
const server = require('net').createServer().listen('socket', () => child.send(new Date(), server, () => server.close()));
child.on('message', (answer) => { console.log(answer); child.disconnect(); });`,
    'a.js': `process.on('message', (date, server) => server.close(() => process.send(typeof date)));
process.on('disconnect', () => {
  console.log('gone');
});`,
  });
  expect(box.node(['parent.js'])).toMatchObject({ status: 0, stdout: `${type}\ngone\n` });
  expect(readLcov(box.read('out.lcov'))['a.js'].lines[3]).toBe(1);
});

test.runIf(process.platform === 'linux')('further descriptors reach the program', () => {
  const box = project({ 'a.js': `require('fs').writeSync(3, 'three'); require('fs').writeSync(7, 'seven');` });
  const { stdout } = box.exec('sh', ['-c', `node "$0" out.lcov a.js 3>file 7>&1 | cat`, dascovBin]);
  expect([box.read('file'), stdout]).toEqual(['three', 'seven']);
});

test("a package manager's files are not the project's", () => {
  const theirs = ['.pnp.cjs', '.pnp.loader.mjs', '.yarn/releases/yarn.cjs', '.pnpmfile.cjs'];
  const box = project({
    ...Object.fromEntries(theirs.map((name) => [name, 'console.log(1);'])),
    'a.js': theirs.map((name) => `import('./${name}');`).join('\n'),
  });
  const { files } = box.measure('node a.js', { flags: ['--all', '--no-default-excludes'] });
  expect(Object.keys(files)).toEqual(['a.js']);
});

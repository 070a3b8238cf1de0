// Processes that are started by programs which dascov cannot hook: shells, env, package managers, su.

import { chmodSync, chownSync, existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { isWindows, linuxTest, nodeBin, posixTest, project } from '../support/project.js';

const JOB = { 'job.js': 'console.log(process.noDeprecation);' };
const OPTIONS = 'NODE_OPTIONS=--no-deprecation';
const GATE = { flags: ['--lines', '100'] };
const has = (feature) => project().node(['-p', `!!(${feature})`]).stdout === 'true\n';

function expectCounted(box, command) {
  const { status, stdout, stderr, files } = box.measure(command, GATE);
  expect([status, stdout, files['job.js']?.lines], stderr).toEqual([0, 'true\n', { 1: 1 }]);
}

posixTest.each([
  `env -i ${OPTIONS} ${nodeBin} job.js`,
  `env -i PATH="$PATH" ${OPTIONS} node job.js`,
  `env -i sh -c '${OPTIONS} ${nodeBin} job.js'`,
  'env -u NODE_OPTIONS -u DASCOV_RUN node --no-deprecation job.js',
  'unset NODE_OPTIONS DASCOV_RUN; node --no-deprecation job.js',
  `${OPTIONS} ${nodeBin} job.js`,
  `${OPTIONS} "$(command -v node)" job.js`,
  `/usr/bin/env -i ${OPTIONS} ${nodeBin} job.js`,
  `env -i ${OPTIONS} nice ${nodeBin} job.js`,
  `PATH=${dirname(nodeBin)} ${OPTIONS} node job.js`,
  `echo job.js | ${OPTIONS} xargs node`,
])('the shell line `%s` is measured', (line) => {
  expectCounted(project(JOB), ['sh', '-c', line]);
});

posixTest.each([
  ['env by its path', `execFileSync('/usr/bin/env', ['-i', '${OPTIONS}', process.execPath, 'job.js'], options)`],
  ['env, without waiting', `spawn('env', ['-i', '${OPTIONS}', process.execPath, 'job.js'], options)`],
  ['a shell that sets its PATH', `spawn('bash', ['-c', 'PATH=${dirname(nodeBin)}; ${OPTIONS} node job.js'], options)`],
])('a child is measured when a program starts it through %s', (_, call) => {
  const start = `const options = { stdio: 'inherit' };\nrequire('child_process').${call};`;
  expectCounted(project({ ...JOB, 'test/start.js': start }), 'node test/start.js');
});

describe('a script that sets NODE_OPTIONS is measured', () => {
  const withScript = (script) =>
    project({ ...JOB, 'package.json': JSON.stringify({ scripts: { job: script } }) }, { tools: true });

  posixTest.each([
    ['bun run --silent job', 'node'],
    ['bun run --silent job', nodeBin],
    ['npm run --silent job', '"$npm_node_execpath"'],
    ['pnpm run --silent job', 'node'],
  ])('under `%s`, where it starts %s', (command, node) => {
    expectCounted(withScript(`${OPTIONS} ${node} job.js`), command);
  });

  posixTest('under node --run', ({ skip }) => {
    skip(!has('parseInt(process.versions.node) >= 22'));
    expectCounted(withScript(`${OPTIONS} node job.js`), 'node --run job');
  });
});

posixTest('Bun is measured after BUN_OPTIONS was dropped', () => {
  const box = project({ 'job.js': 'console.log(true);' }, { tools: true });
  expectCounted(box, ['sh', '-c', 'unset BUN_OPTIONS DASCOV_RUN; bun job.js']);
});

posixTest('a program that process.execve starts with its own variables is measured', ({ skip }) => {
  skip(!has('process.execve'));
  const start = `process.execve(process.execPath, ['node', 'job.js'], { NODE_OPTIONS: '--no-deprecation' });`;
  expectCounted(project({ ...JOB, 'test/start.js': start }), 'node --no-warnings test/start.js');
});

test("the files that node:test's run() starts with their own variables are measured", () => {
  const box = project({
    'job.js': 'exports.ran = true;',
    'test/a.js': `require('../job.js');`,
    'test/start.mjs': `import { run } from 'node:test';\nrun({ files: ['test/a.js'], env: { A: '1' } }).resume();`,
  });
  expect(box.measure('node test/start.mjs').files['job.js'].lines).toEqual({ 1: 1 });
});

describe('the program is unchanged', () => {
  posixTest.each([
    'echo "node --permission app.js"',
    'echo node --permission app.js; echo deno run app.ts',
    'echo "a; deno run app.ts" # node --permission app.js',
    'false && /usr/bin/node --permission app.js',
    'echo $(echo NODE_OPTIONS) /usr/bin/node is missing',
    'echo >&1 /usr/bin/bun is missing',
    'echo `true; true` /usr/bin/bun is missing',
    'cat <<END\n/usr/bin/deno run app.ts\nEND',
    'env -i A=1 printenv',
    `env -S 'echo a' job.js`,
    'command -v deno || sh -c no-such-program 2>&1',
  ])('`%s` prints the same, and fails no gate', (text) => {
    const box = project({ 'job.js': 'let ran = 1;' });
    const args = ['-c', `${text}\nnode job.js`];
    const { status, stdout, stderr } = box.measure(['sh', ...args], GATE);
    expect([status, stdout], stderr).toEqual([0, box.exec('sh', args).stdout]);
  });

  linuxTest('it gets every variable as it was given', () => {
    const box = project({ 'job.js': 'console.log(JSON.stringify(process.env));' });
    const env = { 'INPUT_MY-NAME': 'a', 'a.b': 'c\nd', LC_ALL: 'xx_YY.UTF-8', PS1: '> ', SHLVL: '7', IFS: '-' };
    const { stdout, stderr } = box.measure('env node job.js', { env });
    const { DASCOV_RUN, NODE_OPTIONS, PATH, ...measured } = JSON.parse(stdout);
    const { PATH: _, ...plain } = JSON.parse(box.exec('env', ['node', 'job.js'], { env }).stdout);
    expect([stderr, measured]).toEqual(['', expect.objectContaining(plain)]);
    expect(
      Object.keys(measured).filter((name) => !(name in plain) && !/^(?:TURBO|NX|WIREIT|LAGE|MOON)_/.test(name)),
    ).toEqual([]);
  });

  test('a program that is missing is still ENOENT', () => {
    const box = project({ 'job.js': `console.log(require('child_process').spawnSync('no-such-program').error.code);` });
    expect(box.measure('node job.js').stdout).toBe('ENOENT\n');
  });

  posixTest("a version manager's shim, which looks for the next node on the PATH, does not loop", () => {
    // biome-ignore lint/suspicious/noTemplateCurlyInString: the shell expands it.
    const shim = '#!/bin/sh\nPATH=$(echo "$PATH" | sed "s|${0%/*}:||")\nexec node "$@"\n';
    const box = project({ ...JOB, 'shims/node': shim });
    chmodSync(box.path('shims/node'), 0o755);
    expectCounted(box, ['sh', '-c', `PATH=$PWD/shims:$PATH sh -c '${OPTIONS} node job.js'`]);
  });
});

describe('a process that outlives the run', () => {
  function variablesAfterRun(box) {
    box.write({ 'job.js': 'console.log(JSON.stringify(process.env));' });
    return JSON.parse(box.measure('node job.js').stdout);
  }

  posixTest('has no folder on its PATH that another user could make, and still starts programs', () => {
    const box = project();
    const env = variablesAfterRun(box);
    const plain = box.node(['-p', 'process.env.PATH']).stdout.trim().split(':');
    const added = env.PATH.split(':').filter((entry) => !plain.includes(entry));
    const [launchers] = added;
    expect(added).toEqual([launchers, expect.stringMatching(/^\/dev\/dascov-run\//)]);
    expect(statSync(dirname(launchers)).mode & 0o777).toBe(0o700);
    expect(box.exec('sh', ['-c', 'node -p 1+1'], { env })).toMatchObject({ status: 0, stdout: '2\n', stderr: '' });
  });

  test.skipIf(process.geteuid?.() !== 0)("takes nothing from another user's folder of the run's name", () => {
    const box = project();
    const { DASCOV_RUN, ...env } = variablesAfterRun(box);
    const { folder } = JSON.parse(DASCOV_RUN);
    mkdirSync(folder);
    writeFileSync(join(folder, 'launcher.sh'), 'echo foreign');
    writeFileSync(join(folder, 'settings.json'), DASCOV_RUN);
    chownSync(folder, 65534, 65534);
    const { stdout } = box.exec('sh', ['-c', 'node -p process.env.DASCOV_RUN'], { env });
    expect(stdout).toBe('undefined\n');
  });
});

// Only root may change its user.
describe.skipIf(isWindows || process.geteuid() !== 0 || !existsSync('/usr/bin/setpriv'))('under another user', () => {
  function openProject(files) {
    const box = project({ 'job.js': 'console.log(process.getuid());', 'main.js': 'let ran = 1;', ...files });
    chmodSync(dirname(box.dir), 0o755);
    return box;
  }

  test.each([
    'node test/spawn.js',
    'node test/setuid.js',
    `su nobody -s /bin/sh -c '${nodeBin} job.js --token=secret'`,
    `runuser -u nobody -- ${nodeBin} job.js --token secret`,
    '/usr/bin/setpriv --reuid 65534 node job.js',
    'setpriv --reuid 65534 env A=secret node job.js',
  ])('`%s` runs, is named without its secrets, and passes no gate', (line) => {
    const box = openProject({
      'test/spawn.js': `require('child_process').spawn(process.execPath, ['job.js', 'secret'], { uid: 65534, stdio: 'inherit' });`,
      'test/setuid.js': `process.setuid(65534);\nrequire('../job.js');`,
    });
    const { status, stdout, stderr } = box.measure(['sh', '-c', `node main.js && ${line}`], GATE);
    expect([status, stdout, stderr]).toEqual([2, '65534\n', expect.stringContaining('it runs as another user')]);
    expect(stderr).not.toContain('secret');
  });

  test.each([
    `su nobody -s /bin/sh -c 'test -n node'`,
    'runuser -u nobody -- test -n node',
    'setpriv --reuid 65534 id',
  ])('`%s` runs no JavaScript, and fails no gate', (line) => {
    const { status, stderr } = openProject().measure(['sh', '-c', `node main.js && ${line}`], GATE);
    expect(status, stderr).toBe(0);
  });
});

import { closeSync, openSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { dascovBin, expectRefusal, isWindows, project, readLcov, repository } from '../support/project.js';

const LIB = 'exports.add = (a, b) => {\n  return a + b;\n};\n';
const ADDS = { 'src/lib.js': LIB, 'test.js': "require('./src/lib.js').add(1, 2);" };
const SHOWS_TITLE = 'console.log(process.title);';

describe.runIf(isWindows)('on Windows', () => {
  test.each([
    [
      'a killed child',
      "const child = require('child_process').fork('src/server.js');\nchild.on('message', () => child.kill());",
    ],
    [
      'a terminated worker',
      "const worker = new (require('worker_threads').Worker)('./src/server.js');\nworker.on('message', () => worker.terminate());",
    ],
  ])('%s keeps its counts', (_, starter) => {
    const server = `for (let i = 0; i < 1000; i++)\n  globalThis.last = i;
(require('worker_threads').parentPort ?? { postMessage: (m) => process.send(m) }).postMessage(1);\nsetInterval(() => {}, 999);`;
    const result = project({ 'src/server.js': server, 'test.js': starter }).measure('node test.js');
    expect([result.stderr, result.files['src/server.js'].lines[2]]).toEqual(['', 1000]);
  });

  test('Vitest is measured, and who names a test that starts the file as well as one that imports it', () => {
    const box = project({
      'src/lib.mjs': 'export function one() {\n  return 1;\n}',
      'src/cli.mjs': "import { one } from './lib.mjs';\none();",
      'a.test.mjs': "import { one } from './src/lib.mjs';\ntest('imports', () => { one(); });",
      'b.test.mjs': `import { execFileSync } from 'node:child_process';
test('starts', () => { execFileSync(process.execPath, ['SRC/cli.mjs']); }, 60_000);`,
    });
    const vitest = ['node', `${repository}/node_modules/vitest/vitest.mjs`, 'run', '--globals'];
    const result = box.measure(vitest, { flags: ['--per-test'], timeout: 110_000 });
    expect([result.status, result.files['src/lib.mjs'].lines], result.stderr).toEqual([0, { 2: 2 }]);
    expect(box.dascov('who src\\LIB.mjs:2').stdout).toMatch(/imports.*starts/s);
  });

  test('the folder that a surviving process holds is swept by a later run', async () => {
    const box = project({
      'src/stays.js': 'process.send(process.pid);\nsetInterval(() => {}, 999);',
      'test.js': `const child = require('child_process').fork('src/stays.js', { detached: true, stdio: 'ignore', cwd: '.' });
child.on('message', (pid) => { console.log(pid); process.exit(); });`,
    });
    const result = box.measure('node test.js');
    process.kill(Number(result.stdout));
    expect([result.status, result.files['src/stays.js'].lines[1], box.leftovers().length]).toEqual([0, 1, 1]);
    await expect.poll(() => box.measure('node -e 1') && box.leftovers(), { timeout: 30_000 }).toEqual([]);
  });

  test.each([
    'set NODE_OPTIONS=--title=kept&& node src/a.js',
    'SET "node_options=--title=kept" && node src/a.js',
    'set NODE_OPTIONS=%NODE_OPTIONS% --title=kept&& node src/a.js',
  ])('%s stays in the run', (line) => {
    const box = project({
      'package.json': JSON.stringify({ scripts: { test: line } }),
      'src/a.js': 'console.log(process.env.NODE_OPTIONS.split(" ").at(-1));',
      'test.js': `require('child_process').execSync(${JSON.stringify(line)}, { stdio: 'inherit' });`,
    });
    for (const command of ['npm test --silent', 'node test.js']) {
      const { stdout, stderr, files } = box.measure(command);
      expect([stdout.trim().split('\n').at(-1), stderr, files['src/a.js']?.lines]).toEqual([
        '--title=kept',
        '',
        { 1: 1 },
      ]);
    }
  });

  test.each([['scripts\\check'], ['cmd', '/c', 'node test.js && scripts\\check.bat'], ['npm', 'test']])(
    'a batch file that replaces NODE_OPTIONS stays in the run under %s',
    (...command) => {
      const box = project({
        ...ADDS,
        'package.json': '{"scripts":{"test":"scripts\\\\check"}}',
        'src/a.js': SHOWS_TITLE,
        'scripts/check.bat': '@echo off\r\ncall "%~dp0options.cmd"\r\nnode "%~dp0..\\src\\a.js"\r\nnode src\\a.js\r\n',
        'scripts/options.cmd': '@set NODE_OPTIONS=--no-warnings\r\n',
      });
      const { stderr, files } = box.measure(command);
      expect([stderr, files['src/a.js']?.lines]).toEqual(['', { 1: 2 }]);
    },
  );

  test('a batch file that cannot be copied is named', () => {
    const box = project({ 'src/a.js': SHOWS_TITLE, 'check.bat': '@set NODE_OPTIONS=\r\n@node src/a.js %~n0\r\n' });
    expectRefusal(box.measure('cmd /c check', { flags: ['--lines', '1'] }), /check.*replaces NODE_OPTIONS/);
  });

  test('node_options in lower case is kept', () => {
    const box = project({ 'src/a.js': 'console.log(process.env.NODE_OPTIONS);' });
    expect(box.measure('node src/a.js', { env: { node_options: '--no-warnings' } }).stdout).toMatch(
      /preload.* --no-warnings/,
    );
  });

  test('only what PATHEXT lists is a program, and JavaScript never', () => {
    const box = project({ ...ADDS, 'out/old.lcov': '', 'hello.cmd': '@echo hello' });
    const env = { PATHEXT: '.EXE;.CMD;.JS' };
    expectRefusal(box.dascov('src\\lib.js test.js', { env }), /named like source code/);
    expectRefusal(box.dascov('run -- test.js', { env }), /For a script, use: dascov run -- node test\.js/);
    expectRefusal(box.dascov('run -- test', { env }), /no such command/);
    expect(box.dascov('out\\old.lcov test.js', { env })).toMatchObject({ status: 0, stderr: '' });
    expect(box.dascov('run -- hello', { env }).stdout).toContain('hello');
  });

  test('a report that another process has open is replaced', () => {
    const box = project({ ...ADDS, 'out.lcov': 'TN:\n'.repeat(999) });
    const held = openSync(box.path('out.lcov'), 'r');
    const { status } = box.measure('node test.js');
    closeSync(held);
    expect([status, box.read('out.lcov').endsWith('end_of_record\n')]).toEqual([0, true]);
    expect(readdirSync(box.dir).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });

  test('NUL takes a report and leaves no file', () => {
    const box = project(ADDS);
    expect(box.dascov('run -r lcov=NUL -- node test.js')).toMatchObject({ status: 0, stderr: '' });
    expect(readdirSync(box.dir)).not.toContain('NUL');
  });

  test("TypeScript's require takes a path with a drive or backslashes, and no ending", () => {
    const box = project({
      'a.ts': "enum E { A }\nconsole.log(require(require('path').join(__dirname, 'b')).b + require('.\\\\b').b, E.A);",
      'b.ts': 'exports.b = 1 as number;',
    });
    expect(box.dascov('out.lcov a.ts').stdout).toBe('2 0\n');
  });

  test('a lower-case drive and a short name lead to the same root', () => {
    const box = project({
      'a long name/package.json': '{}',
      'a long name/app.js': "exports.main = () => {\n  console.log('main');\n};",
    });
    box.write({ 'go.bat': `@cd /d %~s1\r\n@cd /d c:%CD:~2%\r\n@node "${dascovBin}" out.lcov app.js\r\n` });
    expect(box.exec('cmd', ['/c', 'go.bat', box.path('a long name')]).stdout.trim()).toBe('main');
    expect(readLcov(box.read('a long name/out.lcov'))).toMatchObject({ 'app.js': { lines: { 2: 1 } } });
  });
});

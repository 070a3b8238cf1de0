import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { dascovBin, posixTest, project, readLcov, toolsFolder } from '../support/project.js';

const SIGN = `export function sign(n: number): string {
  if (n < 0) {
    return 'minus';
  }
  return n === 0 ? 'zero' : 'plus';
}
`;
const testOf = (name, body, imports = "import { sign } from '../src/sign';") =>
  `import { expect, mock, test } from 'bun:test';\n${imports}\ntest('${name}', async () => { ${body} });\n`;
const SUITE = {
  'src/sign.ts': SIGN,
  'test/a.test.ts': testOf('plus', "expect(sign(1)).toBe('plus');"),
  'test/b.test.ts': testOf('minus', "expect(sign(-1)).toBe('minus');"),
};
const bunProject = (files) => project(files, { tools: true });

/** The files of a command that passes, with no warning. */
function measured(box, command, options) {
  const result = box.measure(command, options);
  expect(result.status, result.stderr).toBe(0);
  expect(result.stderr).not.toContain('dascov: warning');
  return result;
}
const calls = ({ files }) => files['src/sign.ts'].functions.sign;

test('Bun gives the counts that Node.js gives, for each kind of file', () => {
  const box = bunProject({
    'tsconfig.json': '{"compilerOptions":{"jsx":"react","jsxFactory":"h"}}',
    'src/sign.ts': SIGN,
    'src/old.cjs': 'exports.old = function (a = 1) {\n  return a || 2;\n};',
    'src/new.mjs': 'export const twice = (n) => n * 2;',
    'src/view.tsx': 'const h = (tag: string) => tag;\nexport const View = (on: boolean) => (on ? <b /> : <i />);',
    'src/main.mts': `import { sign } from './sign';\nimport { old } from './old.cjs';\nimport { twice } from './new.mjs';
import { View } from './view';\nconsole.log(sign(0), old(), twice(2), View(true));`,
  });
  const [inBun, inNode] = ['bun', 'node'].map((runtime) => measured(box, `${runtime} src/main.mts`));
  expect(inBun.stdout).toBe('zero 1 4 b\n');
  expect(Object.keys(inBun.files)).toHaveLength(5);
  expect(inBun.files).toEqual(inNode.files);
});

test.each(['bun test', 'bun test --isolate', 'bun test --parallel=2', 'bun run check', 'npm run check'])(
  '%s is measured, with what the preload of a bunfig imports',
  (command) => {
    const box = bunProject({
      ...SUITE,
      'package.json': '{"scripts":{"check":"bun run unit","unit":"bun test"}}',
      'bunfig.toml': '[define]\nDEFINED = "7"\n[test]\npreload = "./setup.ts"',
      'setup.ts': "import { ready } from './src/ready';\nif (ready() !== 7) throw 1;",
      'src/ready.ts': 'export function ready() {\n  return DEFINED;\n}',
    });
    const { files, stderr } = measured(box, command);
    expect(Object.keys(files)).toEqual(['src/ready.ts', 'src/sign.ts']);
    expect(files['src/sign.ts']).toMatchObject({ lines: { 2: 2, 3: 1, 5: 1 }, branches: { 5: [[0, 1]] } });
    expect(stderr).not.toContain('bun.cjs');
  },
);

const withPreloadInPackage = () =>
  bunProject({
    'package.json': '{"workspaces":["a"]}',
    'a/package.json': '{"name":"a","scripts":{"test":"bun test"}}',
    'a/bunfig.toml': '[test]\npreload = "./test/setup.ts"',
    'a/test/setup.ts': "import '../src/sign';",
    ...Object.fromEntries(Object.entries(SUITE).map(([name, text]) => [`a/${name}`, text])),
  });

posixTest("what the preload of a workspace's package imports is measured", () => {
  expect(measured(withPreloadInPackage(), 'bun run --filter a test').files['a/src/sign.ts'].functions.sign).toBe(2);
});

test('what a preload loads before dascov is named', () => {
  expect(withPreloadInPackage().measure('bun --cwd=a test', { flags: ['--lines', '1'] })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('a/src/sign.ts is lost: a preload of its bunfig'),
  });
});

test('mock.module works, before and after the module has loaded', () => {
  const mocked = "mock.module('../src/sign', () => ({ sign: () => 'mocked' }));";
  const box = bunProject({
    'src/sign.ts': SIGN,
    'src/user.ts': "import { sign } from './sign';\nexport const use = () => sign(1);",
    'test/a.test.ts': testOf(
      'late',
      `use(); ${mocked} expect(use()).toBe('mocked');`,
      "import { use } from '../src/user';",
    ),
    'test/b.test.ts': testOf('early', `${mocked} expect((await import('../src/user')).use()).toBe('mocked');`, ''),
  });
  expect(calls(measured(box, 'bun test --isolate'))).toBe(1);
});

test.each([
  ['a Worker', "await new Promise((done) => new Worker('./src/child.ts').addEventListener('close', done));"],
  ['a worker with its own env', "new (require('worker_threads').Worker)('./src/child.ts', { env: {} });"],
  ['Bun.spawn with its own env', "await Bun.spawn([process.execPath, 'src/child.ts'], { env: {} }).exited;"],
  [
    'child_process with its own env',
    "require('child_process').execFileSync(process.execPath, ['src/child.ts'], { env: {} });",
  ],
  ['a shell with its own env', 'await Bun.$`bun src/child.ts`.env({ PATH: process.env.PATH });'],
  ['Node.js', "Bun.spawnSync({ cmd: ['node', 'src/child.ts'], env: { PATH: process.env.PATH } });"],
  ['a process that is killed', "Bun.spawnSync(['bun', 'src/child.ts', 'kill']);"],
])('%s counts', (_, start) => {
  const child = "import { sign } from './sign';\nsign(1);\nif (process.argv[2]) process.kill(process.pid, 'SIGKILL');";
  expect(
    calls(measured(bunProject({ 'src/sign.ts': SIGN, 'src/child.ts': child, 'test.ts': start }), 'bun test.ts')),
  ).toBe(1);
});

test.each([
  ['Bun.plugin', '', 'bun --preload=./test/plugin.ts src/main.ts'],
  ['add', "import { plugin as add } from 'bun';", 'bun run src/main.ts'],
])("a project's plugin, added by %s, keeps its files, which are measured", (register, imports, command) => {
  const box = bunProject({
    ...(imports && { 'bunfig.toml': 'preload = ["./test/plugin.ts"]' }),
    'test/plugin.ts': `${imports}\n${register}({ name: 'shout', setup(build) {
  build.onLoad({ filter: /sign\\.ts$/ }, async ({ path }) => ({ loader: 'ts', contents: '// made\\n' + (await Bun.file(path).text()).replace('plus', 'PLUS') }));
  build.onLoad({ filter: /\\.words$/ }, () => ({ loader: 'object', exports: { word: 'is' } }));
} });`,
    'src/a.words': '',
    'src/sign.ts': SIGN,
    'src/main.ts': "import { sign } from './sign';\nimport { word } from './a.words';\nconsole.log(word, sign(1));",
  });
  const { stdout, files } = measured(box, command);
  expect([stdout, files['src/sign.ts'].lines]).toEqual(['is PLUS\n', { 2: 1, 3: 0, 5: 1 }]);
});

test('a source that is imported as text stays text', () => {
  const box = bunProject({
    'src/sign.ts': SIGN,
    'src/main.ts': `import text from './sign.ts' with { type: 'text' };\nimport raw from './sign.ts?raw';\nconst name = './sign.ts';
console.log(JSON.stringify([text, raw, (await import(name, { with: { type: 'text' } })).default]));`,
  });
  const { stdout, files } = measured(box, 'bun src/main.ts');
  expect([JSON.parse(stdout), Object.keys(files)]).toEqual([[SIGN, SIGN, SIGN], ['src/main.ts']]);
});

posixTest('a program that Bun has compiled runs as it is', () => {
  const box = bunProject({ ...SUITE, 'tool.ts': 'console.log(process.argv.slice(2).join(), typeof $dascov);' });
  expect(box.exec('bun', ['build', '--compile', 'tool.ts', '--outfile', 'tool']).status).toBe(0);
  chmodSync(box.path('tool'), 0o755);
  const { stdout, files } = measured(box, ['sh', '-c', './tool a b && bun test']);
  expect([stdout.split('\n')[0], Object.keys(files)]).toEqual(['a,b undefined', ['src/sign.ts']]);
});

describe("the bunfig's settings", () => {
  const half = {
    ...SUITE,
    'src/half.ts': 'export const used = () => {\n  return 1;\n};\nexport const unused = () => {\n  return 2;\n};',
    'test/c.test.ts': testOf('half', 'used();', "import { used } from '../src/half';"),
  };

  test.each([
    ['coverageThreshold = 0.6', 1],
    ['coverageThreshold = 0.5', 0],
    ['coverageThreshold = { lines = 0.1 }', 1],
    ['coverageThreshold = { lines = 0.1, functions = 0.5, statements = 1.0 }', 0],
    ['coverageThreshold = 0.9\ncoveragePathIgnorePatterns = "**/half.ts"', 0],
    ['coverageThreshold = 0.9\ncoveragePathIgnorePatterns = ["half.ts", "src"]', 1],
  ])('%j ends as it does under Bun', (lines, status) => {
    const box = bunProject({ ...half, 'bunfig.toml': `[test]\n${lines}\n` });
    expect(box.exec('bun', ['test', '--coverage']).status).toBe(status);
    const result = box.measure('bun test --parallel=2');
    expect([result.status, result.stderr]).toEqual([status, expect.stringContaining('coverage settings of Bun')]);
  });

  const branching = {
    'src/half.ts':
      'export function half(n) {\n  if (n) {\n    return 1;\n  }\n  for (const each of []) {\n    n += each;\n  }\n}',
    'half.test.ts': testOf('half', 'half(0);', "import { half } from './src/half';"),
  };
  const tableOf = ({ stderr }) => stderr.split('\n').filter((line) => line.includes('|'));

  test.each([
    ['bun test --coverage', 'coverageThreshold = 0.9', 1],
    ['bun test --coverage --parallel=2', 'coverageThreshold = 0.1', 0],
    ['bun test', 'coverage = true\ncoverageThreshold = 0.9', 1],
  ])("%s with %j keeps Bun's own figures and verdict, and names what is unmeasured", (command, lines, status) => {
    const box = bunProject({ ...branching, 'bunfig.toml': `[test]\n${lines}\n` });
    const [alone, result] = [box.exec('bun', command.split(' ').slice(1)), box.measure(command)];
    expect(tableOf(alone).join()).toContain('half.ts');
    expect(tableOf(result)).toEqual(tableOf(alone));
    expect([alone.status, result.status]).toEqual([status, status]);
    expect(result.stderr).toMatch(/src\/half\.ts.*Bun's own coverage, which has a threshold/);
  });

  test("without a threshold, the run is measured and says that Bun's own figures are off", () => {
    const { files, stderr } = bunProject(branching).measure('bun test --coverage');
    expect(files['src/half.ts'].functions).toEqual({ half: 1 });
    expect(stderr).toContain("Bun's own coverage is that of the instrumented code");
  });
});

test('who and affected know the tests of Bun, and distrust a filtered run', () => {
  const box = bunProject({
    ...SUITE,
    'src/one.ts': 'export function one() {\n  return 1;\n}',
    '.gitignore': 'coverage\nout.lcov\nnode_modules',
  });
  box.write({
    'package.json': '{"scripts":{"test":"jest"}}',
    'test/[id].test.ts': testOf('one', 'one();', "import { one } from '../src/one';"),
  });
  box.git('init', '-q');
  box.git('add', '.');
  box.git('commit', '-qm', 'first');
  measured(box, 'bun test', { flags: ['--per-test'] });
  expect(box.dascov('who src/sign.ts:3').stdout).toBe('test/b.test.ts > minus\n');
  box.write({ 'src/one.ts': 'export function one() {\n  return 2;\n}' });
  expect(box.dascov('affected --since HEAD -- bun test').stderr).toMatch(/\[id\]\.test\.ts.*Ran 1 test across 1 file/s);
  measured(box, 'bun test -t one', { flags: ['--per-test'] });
  expect(box.dascov('affected --since HEAD').stdout.trim().split('\n')).toHaveLength(3);
});

test('dascov runs under Bun, with no Node.js', () => {
  const box = bunProject({
    ...SUITE,
    'app.ts': 'export function main(args: string[]) {\n  console.log(typeof Bun, args[0]);\n  return 3;\n}',
  });
  const folder = join(toolsFolder, 'bun/bin');
  const run = (...words) => box.exec(join(folder, 'bun.exe'), [dascovBin, ...words], { env: { PATH: folder } });
  expect(run('out.lcov', 'app.ts', 'x')).toMatchObject({ status: 3, stdout: 'object x\n', stderr: '' });
  expect(readLcov(box.read('out.lcov'))['app.ts'].functions).toEqual({ main: 1 });
  const reporters = ['table', 'html', 'json', 'cobertura'].flatMap((name) => ['-r', name]);
  const result = run('run', '--all', '--per-test', '--lines', '90', ...reporters, '--', 'bun.exe', 'test');
  expect(result, result.stderr).toMatchObject({ status: 1, stdout: expect.stringMatching(/src\/sign\.ts +100% +75%/) });
  expect(run('who', 'src/sign.ts:3').stdout).toBe('test/b.test.ts > minus\n');
});

test('Vitest under Bun is measured', () => {
  const box = bunProject({
    'src/sign.ts': SIGN,
    'a.test.ts': "import { sign } from './src/sign';\ntest('a', () => { sign(1); });",
  });
  expect(calls(measured(box, 'bun --bun vitest run --globals'))).toBe(1);
});

test.each(['bun test', 'bun src/main.ts'])('%s writes its counts at its end where they cannot be mapped', (command) => {
  const box = bunProject({ ...SUITE, 'src/main.ts': "import { sign } from './sign';\nsign(1);\nsign(2);" });
  expect(calls(measured(box, command, { env: { DASCOV_NO_MMAP: '1' } }))).toBe(2);
});

import { describe, expect, test } from 'vitest';
import { posixTest, project, readLcov } from '../support/project.js';

const sources = (exported) => ({
  'src/used.js': `${exported('used')}(n) => (n > 0 ? 'up' : 'down');\n`,
  'src/money/idle.js': `${exported('idle')}() => {\n  return 0;\n};\n`,
  'tools/deploy.js': 'deploy();\n',
});

const RUNNERS = {
  Jest: {
    command: 'jest',
    own: ['--coverage', '--coverageReporters=lcovonly'],
    files: (settings) => ({
      ...sources((name) => `exports.${name} = `),
      'jest.config.json': JSON.stringify(settings),
      'boot.js': 'globalThis.stub = () => 1;\n',
      'test/used.test.js': `test('up', () => { require('../src/used.js').used(1); });`,
    }),
  },
  Vitest: {
    command: 'vitest run',
    own: ['--coverage', '--coverage.provider=istanbul', '--coverage.reporter=lcovonly'],
    files: (settings) => ({
      ...sources((name) => `export const ${name} = `),
      'vitest.config.mjs': `export default { test: ${JSON.stringify({ globals: true, ...settings })} };`,
      'boot.js': 'globalThis.stub = () => 1;\n',
      'test/used.test.js': `import { used } from '../src/used.js';\ntest('up', () => { used(1); });`,
    }),
  },
};

const ALL = ['src/money/idle.js', 'src/used.js'];
const listed = { collectCoverageFrom: ['src/**'] };

describe('the verdict and the files are those of the runner’s own coverage', () => {
  test.each([
    ['Jest', { ...listed, coverageThreshold: { global: { lines: 34 } } }, 1, ALL],
    ['Jest', { ...listed, coverageThreshold: { global: { lines: 33.33 } } }, 0, ALL],
    ['Jest', { ...listed, coverageThreshold: { global: { lines: 100 }, './src/money': { lines: -2 } } }, 0, ALL],
    ['Jest', { ...listed, coverageThreshold: { './src/**/*.js': { lines: 1 } } }, 1, ALL],
    ['Jest', { coverageThreshold: { './gone/': { lines: 1 } } }, 1, ['src/used.js']],
    ['Jest', { ...listed, coveragePathIgnorePatterns: ['/money/'], setupFiles: ['./boot.js'] }, 0, ['src/used.js']],
    [
      'Jest',
      { setupFilesAfterEnv: ['./boot.js'], coverageThreshold: { global: { functions: 100 } } },
      0,
      ['src/used.js'],
    ],
    ['Vitest', { coverage: { include: ['src/**'], thresholds: { lines: 34 } } }, 1, ALL],
    ['Vitest', { coverage: { include: ['src/**'], thresholds: { lines: 1, perFile: true } } }, 1, ALL],
    ['Vitest', { coverage: { include: ['src/**'], thresholds: { 'src/*.js': { lines: 100 } } } }, 0, ALL],
    [
      'Vitest',
      { setupFiles: ['./boot.js'], coverage: { include: ['src/**'], exclude: ['**/money/**'] } },
      0,
      ['src/used.js'],
    ],
  ])('%s with %j', (name, settings, status, paths) => {
    const { command, own, files } = RUNNERS[name];
    const box = project(files(settings), { tools: true });
    const [program, ...args] = command.split(' ');
    const theirs = box.exec(program, [...args, ...own]);
    expect([theirs.status, Object.keys(readLcov(box.read('coverage/lcov.info').replaceAll('\\', '/'))).sort()]).toEqual(
      [status, paths],
    );
    const ours = box.measure(command);
    expect([ours.status, Object.keys(ours.files)], ours.stderr).toEqual([status, paths]);
    expect(ours.stderr).toContain(`using the coverage settings of ${name}`);
  });
});

test('flags outrank the runner for their own measure, and the last run keeps the rest', () => {
  const settings = { ...listed, coverageThreshold: { global: { lines: 90, branches: 90 } } };
  const box = project(RUNNERS.Jest.files(settings), { tools: true });
  const { status, stderr } = box.dascov('run --lines 10 -- jest');
  expect(status).toBe(1);
  expect(stderr.match(/(?:lines|branches): .*below/g)).toEqual(['branches: 50% (1 of 2) is below']);
  expect(box.dascov('check-coverage').stderr).toContain('Jest: lines: 33.33%');
  expect(box.dascov('report --no-check-coverage').status).toBe(0);
  expect(Object.keys(box.measure('jest', { flags: ['--include', 'src/'] }).files)).toEqual(['src/used.js']);
});

posixTest('each package of a monorepo keeps its own gate and its own reports', () => {
  const inFolder = (folder, files) =>
    Object.fromEntries(
      Object.entries({ 'package.json': '{}', ...files }).map(([path, text]) => [`${folder}/${path}`, text]),
    );
  const box = project(
    {
      ...inFolder(
        'a',
        RUNNERS.Jest.files({ coverageThreshold: { global: { lines: 100 } }, coverageReporters: ['lcovonly'] }),
      ),
      ...inFolder('b', RUNNERS.Vitest.files({ coverage: { include: ['src/**'], thresholds: { lines: 50 } } })),
    },
    { tools: true },
  );
  const { status, stderr } = box.dascov(['run', '--', 'sh', '-c', 'cd a && jest && cd ../b && vitest run']);
  expect([status, stderr.match(/^dascov: .*below/gm)]).toEqual([
    1,
    ['dascov: Vitest in b: lines: 33.33% (1 of 3) is below'],
  ]);
  expect(Object.keys(readLcov(box.read('a/coverage/lcov.info')))).toEqual(['src/used.js']);
});

test('in-source tests are not code, unless the default excludes are off', () => {
  const box = project(
    {
      'vitest.config.mjs': `export default { test: { includeSource: ['src/*.js'] } };`,
      'src/a.js': `export const a = 1;\nif (import.meta.vitest) {\n  import.meta.vitest.test('a', () => {});\n}\n`,
    },
    { tools: true },
  );
  expect(box.measure('vitest run').files['src/a.js'].lines).toEqual({ 1: 1 });
  expect(box.measure('vitest run', { flags: ['--no-default-excludes'] }).files['src/a.js'].lines).toEqual({
    1: 1,
    2: 1,
    3: 1,
  });
});

test('ts-jest is measured where the tsconfig turns source maps off', () => {
  const box = project(
    {
      'jest.config.json': '{"preset":"ts-jest"}',
      'tsconfig.json':
        '{"compilerOptions":{"sourceMap":false,"target":"es2020","module":"commonjs","types":["jest"],"skipLibCheck":true}}',
      'src/a.ts': 'export const a = (n: number) => {\n  return n;\n};\n',
      'a.test.ts': `import { a } from './src/a';\ntest('a', () => { a(1); a(2); });`,
    },
    { tools: true },
  );
  expect(box.measure('jest').files['src/a.ts'].lines).toEqual({ 1: 1, 2: 2 });
});

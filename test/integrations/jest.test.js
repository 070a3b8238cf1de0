import { describe, expect, test } from 'vitest';
import { posixTest, project } from '../support/project.js';
import { complaints, directRecords, shop, testFiles } from '../support/runners.js';

const json = JSON.stringify;
const babel = (targets) => ({
  'babel.config.json': json({ presets: [['@babel/preset-env', { targets }], '@babel/preset-typescript'] }),
});
const tsconfig = (more) => ({
  'tsconfig.json': json({
    compilerOptions: {
      module: 'commonjs',
      target: 'es2022',
      strict: true,
      types: ['jest'],
      skipLibCheck: true,
      ...more,
    },
  }),
});
const config = (jest, more) => ({ 'package.json': json({ jest, ...more }) });
const typed = { 'shop.ts': shop(), ...testFiles(`import { checkout } from './shop';`, 'ts') };
const plain = {
  'shop.js': shop({ types: false, exported: 'module' }),
  ...testFiles(`const { checkout } = require('./shop');`, 'js'),
};
const jestProject = (files) => project(files, { tools: true });

const SETUPS = {
  'Babel for ES5': { ...typed, ...babel({ ie: '11' }) },
  'ts-jest': { ...typed, ...tsconfig(), ...config({ preset: 'ts-jest' }) },
  'ts-jest without type checks': { ...typed, ...tsconfig({ isolatedModules: true }), ...config({ preset: 'ts-jest' }) },
  swc: { ...typed, ...config({ transform: { '\\.ts$': '@swc/jest' } }) },
  'no transform': { ...plain, ...config({ transform: {} }) },
};

function expectExact(box, command, options) {
  const path = box.exists('shop.ts') ? 'shop.ts' : 'shop.js';
  const result = box.measure(command, options);
  expect([result.status, complaints(result)], result.stderr).toEqual([0, []]);
  expect(result.files).toEqual(directRecords(path, box.read(path)));
}

describe.each(Object.entries(SETUPS))('under %s', (name, files) => {
  test('the counts are those of plain Node.js, cold and warm, and the cache stays clean', () => {
    const box = jestProject(files);
    expectExact(box, 'jest -i');
    expectExact(box, 'jest -i');
    expect(box.exec('jest', ['-i']).status).toBe(0);
  });

  // V8's counts can only be kept by measuring the compiler's output, in which ES5 leaves no async function.
  posixTest.each(name.includes('ES5') ? ['babel'] : ['babel', 'v8'])(
    "Jest's own %s coverage is as it was",
    (provider) => {
      const box = jestProject(files);
      const command = `jest -i --coverage --coverageProvider=${provider} --coverageReporters=lcovonly --coverageReporters=json-summary`;
      const theirs = () => [box.read('coverage/lcov.info'), box.read('coverage/coverage-summary.json')];
      box.exec('sh', ['-c', command]);
      const unmeasured = theirs();
      expect(unmeasured[0]).toMatch(/^DA:\d+,0$/m);
      expectExact(box, command);
      expect(theirs()).toEqual(unmeasured);
    },
  );

  test('a failure is printed as it is unmeasured', () => {
    const [file, call] = 'shop.ts' in files ? ['a.test.ts', 'shop.ts'] : ['a.test.js', 'shop.js'];
    const box = jestProject({ ...files, [file]: files[file].replace('[0, 8]', '[-1]') });
    const failure = ({ stderr }) => stderr.slice(stderr.indexOf('●'), stderr.indexOf('Test Suites:'));
    const unmeasured = failure(box.exec('jest', [file]));
    expect(unmeasured).toContain(`${call}:5:`);
    expect(failure(box.measure(['jest', file]))).toBe(unmeasured);
  });
});

test("Jest's own statement-level data keeps its columns", () => {
  const box = jestProject({ ...typed, ...babel({ node: 'current' }) });
  const theirs = () => {
    const [{ statementMap, branchMap, s, b, f }] = Object.values(JSON.parse(box.read('coverage/coverage-final.json')));
    return {
      starts: Object.values(statementMap).map(({ start }) => start),
      kinds: Object.values(branchMap).map(({ type }) => type),
      s,
      b,
      f,
    };
  };
  box.exec('jest', ['-i', '--coverage']);
  const unmeasured = theirs();
  box.measure('jest -i --coverage');
  expect(theirs()).toEqual(unmeasured);
});

test('ES modules are measured', () => {
  const box = jestProject({
    'shop.js': shop({ types: false }),
    ...testFiles(`import { checkout } from './shop.js';`, 'js'),
    ...config({}, { type: 'module' }),
  });
  expectExact(box, 'jest -i', { env: { NODE_OPTIONS: '--experimental-vm-modules' } });
});

test('projects, workers and jsdom give one report', () => {
  const projects = ['node', 'jsdom'].map((testEnvironment, i) => ({
    testEnvironment,
    testMatch: [`**/${'ab'[i]}.test.js`],
  }));
  expectExact(jestProject({ ...plain, ...config({ projects }) }), 'jest --maxWorkers=2 --workerIdleMemoryLimit=1GB');
});

test.each([
  ['reads the file itself', `(_, file) => compile(file), getCacheKey: (source) => source`],
  ['leaves the text out of its key', `(source, file) => compile(file, source), getCacheKey: (_, file) => file`],
])('a transformer that %s gives exact counts, and no counters to a later run', (_, process) => {
  const transformer = `const compile = (file, source = require('fs').readFileSync(file, 'utf8')) =>
  require('esbuild').transformSync(source, { loader: 'ts', format: 'cjs', sourcemap: true, sourcefile: file });
module.exports = { process: ${process} };`;
  const box = jestProject({
    ...typed,
    'test/compile.js': transformer,
    ...config({ transform: { '\\.ts$': './test/compile.js' } }),
  });
  expectExact(box, 'jest -i');
  expect(box.exec('jest', ['-i']).status).toBe(0);
});

test('a file whose transformer rewrites it, and gives no source map, is named as lost', () => {
  const box = jestProject({
    ...plain,
    'test/compile.js': `exports.process = (_, file) => ({ code: require('esbuild').transformSync(String(require('fs').readFileSync(file)), { minify: true, format: 'cjs' }).code });`,
    ...config({ transform: { 'shop\\.js$': './test/compile.js' } }),
  });
  expect(box.dascov('run --lines 1 -- jest -i')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/shop\.js is lost/),
  });
});

test.each([
  ['a type error', SETUPS['ts-jest'], `export const wrong: number = 'text';`, 'TS2322'],
  ['a syntax error', SETUPS['Babel for ES5'], 'if (RATE) { let a; let a; }', 'already been declared'],
])('%s is printed as it is unmeasured', (_, files, line, message) => {
  const box = jestProject({ ...files, 'shop.ts': shop() + line });
  const failure = ({ stderr }) => stderr.slice(stderr.indexOf('●'), stderr.search(/^ +at |Test Suites:/m));
  const unmeasured = failure(box.exec('jest', ['a.test']));
  expect(unmeasured).toContain(message);
  expect(failure(box.measure('jest a.test'))).toBe(unmeasured);
});

test('mocks, resetModules and fake timers work in measured code, and an inline snapshot goes to its place', () => {
  const helper = `import { now } from './clock';
jest.mock('./clock', () => ({ now: () => (global.late ? 9 : 7) }));
export const check = (wanted) => { if (wanted) expect(wanted && now()).toMatchInlineSnapshot(); };
export const later = (run) => setTimeout(() => run(), 1e6);`;
  const box = jestProject({
    ...babel({ node: 'current' }),
    'clock.js': 'export const now = () => Date.now();',
    'helper.js': helper,
    'a.test.js': `test('a', () => {
  jest.useFakeTimers();
  require('./helper').check(true);
  jest.resetModules();
  const { later } = require('./helper'), run = jest.fn();
  later(run);
  jest.runAllTimers();
  expect([run.mock.calls.length, String(later).includes('$d')]).toEqual([1, false]);
});`,
  });
  const { status, stderr } = box.measure('jest -i --ci=false');
  expect(status, stderr).toBe(0);
  expect(box.read('helper.js')).toContain('expect(wanted && now()).toMatchInlineSnapshot(`7`)');
  const { files } = box.measure('jest -i');
  expect(Object.keys(files)).toEqual(['helper.js']);
  expect(files['helper.js'].functions).toMatchObject({ now: 1, check: 1, later: 1 });
});

test('a compiled file is reported on its original', () => {
  const box = jestProject({ 'shop.ts': shop(), ...testFiles(`const { checkout } = require('./dist/shop.js');`, 'js') });
  box.exec('esbuild', 'shop.ts --sourcemap --format=cjs --outfile=dist/shop.js'.split(' '));
  expectExact(box, 'jest -i', { flags: ['-x', 'dist/'] });
});

// On Windows, Jest takes the death for a crash, and tries again.
posixTest('a killed worker keeps its counts, in one report with the commands that a test starts', () => {
  const { status, files } = jestProject({
    'tool.js': `process.exitCode = 0;`,
    'crash.js': `require('child_process').execFileSync(process.execPath, ['tool.js']);\nprocess.kill(process.pid, 'SIGKILL');\nfor (;;);`,
    'a.test.js': `test('a', () => { require('./crash'); });`,
  }).measure('jest --maxWorkers=2 --workerIdleMemoryLimit=1GB');
  expect([status, files['tool.js'].lines, files['crash.js'].lines]).toEqual([1, { 1: 1 }, { 1: 1, 2: 1, 3: 0 }]);
});

test('a Jest of another shape is left alone, with advice, and no gate passes', () => {
  // A custom runner stands in for a later version: its transformer has lost a method that CommonJS does without.
  const runner = `const transform = require('@jest/transform');
module.exports = class extends require('jest-runner').default {
  async runTests(tests, ...rest) {
    delete Object.getPrototypeOf(await transform.createScriptTransformer(tests[0].context.config)).transformAsync;
    return super.runTests(tests, ...rest);
  }
};`;
  const box = jestProject({
    ...typed,
    ...babel({ node: 'current' }),
    'test/runner.js': runner,
    ...config({ runner: './test/runner.js' }),
  });
  const { status, stderr } = box.dascov('run --lines 1 --allow-empty -- jest -i');
  expect(stderr).toMatch(
    /2 passed.*Jest [\d.]+: the script transformer has no function transformAsync.*dascov report.*shop\.ts is lost/s,
  );
  expect(status).toBe(2);
});

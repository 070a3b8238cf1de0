// A runner's settings apply to what it and its children ran, and to nothing else.
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { posixTest, project } from '../support/project.js';

const HALF = 'exports.used = () => {\n  return 1;\n};\nexports.unused = () => {\n  return 2;\n};\n';
const WHOLE = 'exports.used = () => {\n  return 1;\n};\n';
const jestTest = (path, call = 'used') => `test('a', () => { require('${path}').${call}(); });`;
const jestConfig = (settings) => JSON.stringify({ transform: {}, ...settings });
const atLeast = (lines) => ({ coverageThreshold: { global: { lines } } });
const withTools = (files) => project(files, { tools: true });

posixTest("a process beside the runner keeps its files, and does not help the runner's threshold", () => {
  const box = withTools({
    'jest.config.json': jestConfig({ collectCoverageFrom: ['src/**'], ...atLeast(100) }),
    'src/half.js': HALF,
    'server/main.js': `require('../src/half.js').unused();\n`,
    'tools/of-tests.js': WHOLE,
    'a.test.js': jestTest('./src/half.js') + jestTest('./tools/of-tests.js'),
  });
  const { status, stderr, files } = box.measure(['sh', '-c', 'jest && node server/main.js']);
  expect(Object.keys(files)).toEqual(['server/main.js', 'src/half.js']);
  expect(files['src/half.js'].lines).toEqual({ 1: 2, 2: 1, 4: 2, 5: 1 });
  expect([status, stderr]).toEqual([1, expect.stringContaining('Jest: lines: 75% (3 of 4)')]);
});

test("what a test starts counts for the runner's threshold, even with an environment of its own", () => {
  const box = withTools({
    'jest.config.json': jestConfig(atLeast(100)),
    'src/half.js': HALF,
    'a.test.js': `${jestTest('./src/half.js')}
test('child', () => { require('child_process').execFileSync(process.execPath, ['-e', 'require("./src/half.js").unused()'], { env: {} }); });`,
  });
  const { status, stderr } = box.dascov('run -- jest');
  expect(status, stderr).toBe(0);
});

posixTest("a runner's list does not hide the unloaded files of a package that another tool tests", () => {
  const box = withTools({
    'jest.config.json': jestConfig({ collectCoverageFrom: ['src/**'] }),
    'src/whole.js': WHOLE,
    'scripts/seed.js': WHOLE,
    'packages/b/package.json': '{"name":"b"}',
    'packages/b/main.js': 'globalThis.ran = true;\n',
    'packages/b/untested.js': WHOLE,
    'a.test.js': jestTest('./src/whole.js'),
  });
  const { stderr } = box.dascov(['run', '--lines', '100', '--', 'sh', '-c', 'jest && node packages/b/main.js']);
  expect(stderr).toContain('packages/b/untested.js');
  expect(stderr).not.toContain('seed');
});

test("what Jest's configuration and its global setup import does not dilute its threshold", () => {
  const box = withTools({
    'jest.config.js': `require('./tools/paths.js').used();\nmodule.exports = ${jestConfig({ globalSetup: './test/setup.js', ...atLeast(80) })};`,
    'test/setup.js': `module.exports = async () => void require('../server/start.js').used();`,
    'tools/paths.js': WHOLE,
    'server/start.js': WHOLE,
    'src/half.js': HALF,
    'a.test.js': jestTest('./src/half.js'),
  });
  const { status, stderr, files } = box.measure('jest');
  expect(Object.keys(files)).toEqual(['server/start.js', 'src/half.js']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('Jest: lines: 75% (3 of 4)')]);
});

test.each([
  ['without a transformer', { transform: {} }, ['a/whole.js'], 0],
  ['with babel-jest', {}, ['a/whole.js', 'b/half.js'], 1],
])("a file outside a project's root counts as it does for Jest, %s", (_, project, paths, status) => {
  const box = withTools({
    'jest.config.json': JSON.stringify({ projects: [{ rootDir: 'a', ...project }], ...atLeast(100) }),
    'a/whole.js': WHOLE,
    'b/half.js': HALF,
    'a/a.test.js': jestTest('./whole.js') + jestTest('../b/half.js'),
  });
  expect(box.exec('jest', ['--coverage']).status).toBe(status);
  const measured = box.measure('jest');
  expect([measured.status, Object.keys(measured.files)]).toEqual([status, paths]);
});

test('--all adds to the files that Jest counts, and removes none', () => {
  const box = withTools({
    'jest.config.json': jestConfig({ collectCoverageFrom: ['src/**'] }),
    'src/whole.js': WHOLE,
    'src/api/test/route.js': HALF,
    'scripts/seed.js': HALF,
    'a.test.js': jestTest('./src/whole.js'),
  });
  const { files } = box.measure('jest', { flags: ['--all'] });
  expect(Object.keys(files)).toEqual(['scripts/seed.js', 'src/api/test/route.js', 'src/whole.js']);
});

test('two runs of Jest in one process are judged apart', () => {
  const box = withTools({
    'src/half.js': HALF,
    'first.test.js': jestTest('./src/half.js', 'unused'),
    'second.test.js': jestTest('./src/half.js'),
    'test/drive.js': `const { runCLI } = require('jest');
const run = (name, config) => runCLI({ _: [name], runInBand: true, config }, ['.']);
run('first', ${JSON.stringify(jestConfig(atLeast(75)))}).then(() => run('second', ${JSON.stringify(jestConfig(atLeast(100)))}));`,
  });
  const { status, stderr, files } = box.measure('node test/drive.js');
  expect(files['src/half.js'].lines).toEqual({ 1: 2, 2: 1, 4: 2, 5: 1 });
  expect([status, stderr.match(/Jest: .*below.*/g)]).toEqual([1, [expect.stringMatching(/75% \(3 of 4\).*100%/)]]);
});

test.each([
  ['jest a.test.js', `test('fixture', start, 60_000);`],
  ['mocha a.test.js', `it('fixture', function () { this.timeout(60_000); start(); });`],
  ['node --test a.test.js', `require('node:test')('fixture', start);`],
])('a Jest that a test under %s starts keeps its settings to itself', (command, declaration) => {
  const box = withTools({
    'jest.config.json': jestConfig({}),
    'src/whole.js': WHOLE,
    'fixture/jest.config.json': jestConfig({ collectCoverageFrom: ['*.js'], ...atLeast(100) }),
    'fixture/idle.js': HALF,
    'fixture/b.spec.js': `test('b', () => {});`,
    'a.test.js': `const start = () => {
  require('./src/whole.js').used();
  require('child_process').execSync('jest', { cwd: 'fixture', stdio: 'pipe' });
};
${declaration}`,
  });
  const { status, stderr, files } = box.measure(command);
  expect([status, Object.keys(files)], stderr).toEqual([0, ['src/whole.js']]);
});

test('a partial run of Jest is judged on the changed files, and passes where there are none', () => {
  const box = withTools({
    '.gitignore': 'node_modules\nout.lcov\n',
    'jest.config.json': jestConfig({ collectCoverageFrom: ['src/**'], ...atLeast(100) }),
    'src/whole.js': WHOLE,
    'src/half.js': HALF,
    'a.test.js': jestTest('./src/whole.js') + jestTest('./src/half.js'),
  });
  box.git('init');
  box.git('add', '.');
  box.git('commit', '-m', 'base');
  const outcome = () => {
    const { status, files } = box.measure('jest --onlyChanged');
    return [status, Object.keys(files)];
  };
  expect(outcome()).toEqual([0, []]);
  box.write({ 'src/whole.js': `${WHOLE}// An edit.\n` });
  expect(outcome()).toEqual([0, ['src/whole.js']]);
  box.write({ 'src/half.js': `${HALF}// An edit.\n` });
  expect(outcome()).toEqual([1, ['src/half.js', 'src/whole.js']]);
});

test("a flag that sets a runner's threshold aside says which", () => {
  const box = withTools({
    'jest.config.json': jestConfig({ coverageThreshold: { './src/': { lines: 100, branches: 100 } } }),
    'src/half.js': HALF,
    'a.test.js': jestTest('./src/half.js'),
  });
  const { status, stderr } = box.dascov('run --lines 50 -- jest');
  expect(stderr).toContain("dascov's own thresholds set aside the runner's thresholds for lines of ./src/ (Jest)\n");
  expect(status).toBe(0);
});

test.each([
  ['babel', 'dascov obeys the ignore hints for c8 and V8 in src/half.js, which'],
  ['v8', 'the v8 provider of Jest counts lines of text'],
])(
  "a threshold that is judged on other figures than those of Jest's %s provider draws a warning",
  (coverageProvider, text) => {
    const box = withTools({
      'jest.config.json': jestConfig({ coverageProvider, ...atLeast(100) }),
      'src/half.js': HALF.replace('exports.unused', '/* c8 ignore start */\nexports.unused').concat(
        '/* c8 ignore stop */\n',
      ),
      'a.test.js': jestTest('./src/half.js'),
    });
    const { status, stderr } = box.dascov('run -- jest');
    expect([status, stderr]).toEqual([0, expect.stringContaining(text)]);
  },
);

test('a runner that ends before it has answered passes no gate', () => {
  const box = withTools({
    'jest.config.json': jestConfig({ ...atLeast(100), reporters: ['./test/quits.js'] }),
    'test/quits.js': 'module.exports = class { onTestResult() { process.exit(0); } };',
    'src/half.js': HALF,
    'a.test.js': jestTest('./src/half.js'),
  });
  const { status, stderr } = box.dascov('run -- jest');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/Jest: it ended before it could be asked/)]);
});

const vitestProject = (coverage) =>
  withTools({
    'vitest.config.mjs': `export default ${JSON.stringify({ test: { globals: true, coverage } })};`,
    'src/one.js': 'export const one = () => 1;\n',
    'a.test.js': `import { one } from './src/one.js';\ntest('a', () => { one(); });`,
  });

test.each(['v8', 'istanbul'])("vitest --changed has the files of Vitest's %s provider", (provider) => {
  const box = vitestProject({ provider, include: ['src/**'] });
  box.write({
    '.gitignore': 'node_modules\ncoverage\n',
    'src/one.js': `export { two as one } from './two.js';\nglobalThis.loaded = true;\n`,
    'src/two.js': 'export const two = () => 2;\n',
  });
  box.git('init');
  box.git('add', '.');
  box.git('commit', '-m', 'base');
  box.write({ 'src/two.js': 'export const two = () => 1 + 1;\n' });
  box.exec('vitest', ['run', '--changed', '--coverage', '--coverage.reporter=lcovonly']);
  const theirs = box
    .read('coverage/lcov.info')
    .replaceAll('\\', '/')
    .match(/(?<=^SF:).*/gm);
  expect(Object.keys(box.measure('vitest run --changed').files)).toEqual(theirs.sort());
});

test("Vitest's own v8 coverage is said to be wrong where a test requires a source, and only there", () => {
  const box = vitestProject({ enabled: true, provider: 'v8' });
  const WRONG = "Vitest's own v8 coverage is wrong";
  expect(box.dascov('run -- vitest run').stderr).not.toContain(WRONG);
  box.write({ 'src/whole.cjs': WHOLE, 'a.test.js': jestTest('./src/whole.cjs') });
  expect(box.dascov('run -- vitest run').stderr).toContain(WRONG);
});

test('excludeAfterRemap drops a source that git ignores too', () => {
  const box = vitestProject({ include: ['src/**'], excludeAfterRemap: true });
  const code = 'export const two = () => 2;\n';
  box.write({
    '.gitignore': 'generated\n',
    'generated/two.js': code,
    'src/two.js': `${code}//# sourceMappingURL=two.js.map\n`,
    'src/two.js.map': JSON.stringify({ version: 3, sources: ['../generated/two.js'], mappings: 'AAAA' }),
    'b.test.js': `import { two } from './src/two.js';\ntest('b', () => { two(); });`,
  });
  expect(Object.keys(box.measure('vitest run').files)).toEqual(['src/one.js']);
});

test('a setting of Vitest that dascov does not apply is named', () => {
  const { status, stderr } = vitestProject({ skipFull: true, clean: false }).dascov('run -- vitest run');
  expect([status, stderr]).toEqual([
    0,
    expect.stringContaining('does not apply these settings of Vitest: coverage.skipFull\n'),
  ]);
});

test("Vitest's global setup counts as never run, as it does for Vitest", () => {
  const box = vitestProject({});
  const coverage = { include: ['src/**'] };
  box.write({
    'vitest.config.mjs': `export default ${JSON.stringify({ test: { globals: true, globalSetup: 'src/setup.js', coverage } })};`,
    'src/setup.js': 'export default function setUp() {\n  globalThis.isReady = true;\n}\n',
  });
  expect(box.measure('vitest run').files['src/setup.js'].lines).toEqual({ 2: 0 });
});

test("compiled code that Vitest's settings leave out does not help its threshold", () => {
  const box = vitestProject({ include: ['src/**'], thresholds: { lines: 100 } });
  const { code } = transformSync(box.read('src/one.js'), { sourcefile: '../src/one.js', sourcemap: 'inline' });
  box.write({ 'out/one.js': code, 'a.test.js': box.read('a.test.js').replace('./src/', './out/') });
  const { status, stderr, files } = box.measure('vitest run');
  expect(files['src/one.js'].lines).toEqual({ 1: 1 });
  expect([status, stderr]).toEqual([1, expect.stringContaining('Vitest: lines: 0% (0 of 1)')]);
});

test('files with nothing to count are listed under Jest, and not under Vitest', () => {
  const empty = { 'src/empty.js': '', 'src/shapes.d.ts': 'export interface Shape {}\n' };
  const underVitest = vitestProject({ include: ['src/**'] });
  underVitest.write(empty);
  expect(Object.keys(underVitest.measure('vitest run').files)).toEqual(['src/one.js']);
  const transform = { '\\.ts$': ['babel-jest', { presets: ['@babel/preset-typescript'] }] };
  const underJest = withTools({
    ...empty,
    'jest.config.json': jestConfig({ transform, collectCoverageFrom: ['src/**'] }),
    'src/whole.js': WHOLE,
    'a.test.js': jestTest('./src/whole.js'),
  });
  expect(Object.keys(underJest.measure('jest').files)).toEqual(['src/empty.js', 'src/shapes.d.ts', 'src/whole.js']);
});

test("the global setup and teardown of one of Jest's projects are no sources to another", () => {
  const box = withTools({
    'jest.config.json': JSON.stringify({
      projects: [{ transform: {} }, { transform: {}, globalSetup: './start.js', globalTeardown: './stop.js' }],
      ...atLeast(50),
    }),
    'start.js': 'module.exports = () => {};\n',
    'stop.js': 'module.exports = () => {};\n',
    'src/whole.js': WHOLE,
    'a.test.js': jestTest('./src/whole.js'),
  });
  expect(Object.keys(box.measure('jest --runInBand').files)).toEqual(['src/whole.js']);
});

test("merging Vitest's blobs, which hold no counts, does not pass", () => {
  const box = vitestProject({});
  expect(box.dascov('run -- vitest run --reporter=blob').status).toBe(0);
  const { status, stderr } = box.dascov('run -- vitest run --merge-reports');
  expect([status, stderr]).toEqual([2, expect.stringContaining('Give each shard `-r dascov`')]);
});

posixTest.each([
  'half.js',
  '**/half.js',
  'src/*',
  'src',
  'src/{half,other}.js',
  './src/half.js',
  'src/(group)/**',
  '!src/half.js',
])('Bun and dascov leave out the same files for the glob %s', (glob) => {
  const source = 'export const one = 1;\n';
  const box = withTools({
    'bunfig.toml': `[test]\ncoveragePathIgnorePatterns = ["${glob}"]\n`,
    'src/half.js': source,
    'src/(group)/page.js': source,
    'src/group/page.js': source,
    'top.js': source,
    'a.test.js': `import './src/half.js';\nimport './src/(group)/page.js';\nimport './src/group/page.js';\nimport './top.js';\ntest('a', () => {});`,
  });
  box.exec('bun', ['test', '--coverage', '--coverage-reporter=lcov']);
  const theirs = box.read('coverage/lcov.info').match(/(?<=^SF:).*/gm) ?? [];
  expect(Object.keys(box.measure('bun test').files)).toEqual(theirs.sort());
});

posixTest.each(['--isolate', '--parallel=2'])('bun test %s has one verdict for all its test files', (flag) => {
  const importing = (name) => `import { ${name} } from './src/half.js';\ntest('a', () => { ${name}(); });`;
  const box = withTools({
    'bunfig.toml': '[test]\ncoverageThreshold = 1.0\n',
    'src/half.js': 'export function used() {\n  return 1;\n}\nexport function unused() {\n  return 2;\n}\n',
    'a.test.js': importing('used'),
    'b.test.js': importing('unused'),
  });
  const both = box.dascov(`run -- bun test ${flag}`);
  expect([both.status, both.stderr]).toEqual([0, expect.stringContaining('Bun (files, thresholds)')]);
  box.write({ 'b.test.js': importing('used') });
  expect(box.dascov(`run -- bun test ${flag}`).status).toBe(1);
});

import { expect, test } from 'vitest';
import { project, readLcov } from '../support/project.js';

const SIGN = 'exports.sign = (n) => {\n  if (n < 0) {\n    return -1;\n  }\n  return 1;\n};\n';
const FILES = {
  'src/sign.js': SIGN,
  'src/cli.js': `require('./sign.js').sign(-1);\n`,
  'src/unused.js': 'exports.one = 1;\n',
};

/** A test that copies `from` into `folder`, runs `entry` there, and has `before` and `after` around that. */
const copying = (folder, { from = 'src', entry = 'src/cli.js', before = '', after = '' } = {}) => ({
  'test/copy.js': `const fs = require('node:fs');
const folder = ${folder};
fs.cpSync('${from}', folder + '/${from}', { recursive: true });
${before}
require('node:child_process').execFileSync(process.execPath, [...process.execArgv, '${entry}'], { cwd: folder });
${after}`,
});
const REMOVE = 'fs.rmSync(folder, { recursive: true });';
const BOTH_SIGNS = `require('../src/sign.js').sign(1);`;

function run(box, flags = '--lines 100', command = 'node test/copy.js') {
  const result = box.dascov(`run ${flags} -r lcov=out.lcov -- ${command}`);
  return { ...result, paths: Object.keys(readLcov(box.read('out.lcov'))) };
}

test.each([
  ['a new folder that is removed', `fs.mkdtempSync('copy-')`, REMOVE],
  ['a new folder that stays', `fs.mkdtempSync('copy-')`, ''],
  ['a folder that every run writes over', `'.tmp/project'`, ''],
])('a copy in %s counts for its originals', (_, folder, after) => {
  const box = project({ ...FILES, ...copying(folder, { after: after + BOTH_SIGNS }) });
  const result = run(box);
  expect(result).toMatchObject({ status: 0, paths: ['src/cli.js', 'src/sign.js'] });
  expect(result.stderr).toMatch(/^[^\n]* 1 source file [^\n]*: src\/unused\.js\. [^\n]*\n$/);
  expect(box.dascov('check-coverage --lines 100').stderr).toBe(result.stderr);
  if (!folder.includes('mkdtemp') || after) expect(run(box, '--all').paths).toEqual(Object.keys(FILES).sort());
});

test('a copy outside the root is not measured, and fails no gate', () => {
  const folder = `fs.mkdtempSync(require('node:os').tmpdir() + '/copy-')`;
  const after = `${REMOVE + BOTH_SIGNS}require('../src/sign.js').sign(-1);`;
  expect(run(project({ ...FILES, ...copying(folder, { after }) }))).toMatchObject({
    status: 0,
    paths: ['src/sign.js'],
  });
});

test('what a test edits in its copy, or adds to it, counts for nothing', () => {
  const before = `fs.appendFileSync(folder + '/src/sign.js', 'require("./added.js");');
fs.writeFileSync(folder + '/src/added.js', 'exports.never = () => 1;');`;
  const box = project({ ...FILES, ...copying(`fs.mkdtempSync('copy-')`, { before, after: REMOVE + BOTH_SIGNS }) });
  expect(run(box)).toMatchObject({
    status: 1,
    paths: ['src/cli.js', 'src/sign.js'],
    stderr: expect.stringContaining('(4 of 5)'),
  });
});

test('a copy that fits two packages counts for neither', () => {
  const box = project({
    'a/sign.js': SIGN,
    'b/sign.js': SIGN,
    'test/copy.js': `require('node:fs').cpSync('a', 'tmp', { recursive: true });
require('../tmp/sign.js');\nrequire('../a/sign.js');`,
  });
  expect(run(box).paths).toEqual(['a/sign.js']);
});

test('a build, generated code and a folder that --include names keep their rows', () => {
  const build = project({ ...FILES, ...copying(`'dist'`) });
  expect(run(build).paths).toEqual(['dist/src/cli.js', 'dist/src/sign.js']);
  const named = project({ ...FILES, ...copying(`'tmp'`) });
  expect(run(named, '--include tmp/').paths).toEqual(['tmp/src/cli.js', 'tmp/src/sign.js']);
  const before = `fs.writeFileSync(folder + '/made.js', 'require("./src/cli.js");');`;
  const generated = project({ ...FILES, ...copying(`'generated'`, { before, entry: 'made.js' }) });
  expect(run(generated).paths).toEqual(['generated/made.js', 'src/cli.js', 'src/sign.js']);
});

test('a copy that is compiled as it loads counts for its originals', () => {
  const copy = copying(`fs.mkdtempSync('copy-')`, { entry: 'src/cli.ts', after: REMOVE });
  const box = project(
    { 'src/cli.ts': 'enum Sign { Plus }\nconsole.log(Sign.Plus as number);\n', ...copy },
    { tools: true },
  );
  expect(run(box, '--lines 100', 'node --import tsx test/copy.js')).toMatchObject({
    status: 0,
    stderr: '',
    paths: ['src/cli.ts'],
  });
});

test('a copy of a build counts for the sources that its map names', () => {
  const copy = copying(`fs.mkdtempSync('copy-')`, { from: 'dist', entry: 'dist/cli.js', after: REMOVE });
  const box = project(
    { 'src/cli.ts': 'console.log(1 as number);\n', '.gitignore': 'dist\n', ...copy },
    { tools: true },
  );
  box.exec('node', [
    '-e',
    `require('esbuild').buildSync({ entryPoints: ['src/cli.ts'], outdir: 'dist', sourcemap: true })`,
  ]);
  expect(run(box)).toMatchObject({ status: 0, stderr: '', paths: ['src/cli.ts'] });
});

test('the index knows that the test of a copy runs the originals', () => {
  const { 'test/copy.js': script } = copying(`fs.mkdtempSync('copy-')`, { after: REMOVE });
  const box = project({ ...FILES, 'test/copy.test.js': script, 'test/other.test.js': `require('../src/unused.js');` });
  box.write({ '.gitignore': 'out.lcov\ncoverage\n' });
  for (const command of ['init -q -b main', 'add .', 'commit -qm base']) box.git(...command.split(' '));
  expect(run(box, '--per-test', 'node --test test/copy.test.js test/other.test.js').status).toBe(0);
  box.write({ 'src/sign.js': SIGN.replace('-1', '-2') });
  expect(box.dascov('affected --since main')).toMatchObject({ stdout: 'test/copy.test.js\n' });
});

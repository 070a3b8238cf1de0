// Compilers that read the shape of the code make the same of it under dascov, and the counts are still right.
import { expect, test } from 'vitest';
import { BUILT, build, bundlerProject, measured } from '../plugin/bundlers.js';
import { posixTest, project } from '../support/project.js';
import { complaints } from '../support/runners.js';

const PICK = `export function pick(n) {\n  if (n > 5) return 'big';\n  return n ? tag('one') : tag('none');\n}\n`;
const COUNTS = { lines: { 2: 1, 3: 1 }, branches: { 2: [[0, 1]], 3: [[1, 0]] } };
const TEST = `import { pick } from './src/pick.js';\ntest('a', () => expect(pick(1)).toBe('ONE'));`;

/** Compiles `tag('x')` away, but only where it is the arm of a conditional. */
const REPLACE = `(code) => code.replace(/([?:] )tag\\('(\\w+)'\\)/g, (_, before, word) => before + JSON.stringify(word.toUpperCase()))`;

function expectCounts(box, command) {
  const result = box.measure(command);
  expect([result.status, complaints(result)], result.stdout + result.stderr).toEqual([0, []]);
  expect(result.files['src/pick.js']).toMatchObject(COUNTS);
}

test('a Babel plugin under Jest sees the code as it was written', () => {
  const plugin = `module.exports = ({ types }) => ({ visitor: { CallExpression(path) {
    if (path.node.callee.name !== 'tag' || !path.parentPath.isConditionalExpression()) return;
    path.replaceWith(Object.assign(types.stringLiteral(path.node.arguments[0].value.toUpperCase()), { loc: path.node.loc }));
  } } });`;
  const config = JSON.stringify({
    presets: [['@babel/preset-env', { targets: { node: 'current' } }]],
    plugins: ['./test/tag.js'],
  });
  expectCounts(
    project(
      { 'test/tag.js': plugin, 'babel.config.json': config, 'src/pick.js': PICK, 'a.test.js': TEST },
      { tools: true },
    ),
    'jest',
  );
});

const withTransformer = (replace) =>
  project(
    {
      'jest.config.json': JSON.stringify({ transform: { 'src/': './test/transform.js' } }),
      'test/transform.js': `exports.process = (code) => ({ code: '\\n\\n' + (${replace})(code).replace('export ', 'exports.pick = pick; ') });`,
      'src/pick.js': PICK,
      'a.test.js': TEST.replace(/import (.*) from (.*);/, 'const $1 = require($2);'),
    },
    { tools: true },
  );

test('a Jest transformer without a map gets counters first only where they change nothing', () => {
  expectCounts(withTransformer(`(code) => 'const tag = (s) => s.toUpperCase();' + code`), 'jest');
  const result = withTransformer(REPLACE).measure('jest');
  expect(result.status, result.stderr).toBe(0);
  expect(result.files['src/pick.js']).toMatchObject({
    lines: COUNTS.lines,
    branches: { 3: [[expect.any(Number), 0]] },
  });
});

const underVitest = (plugin, more = {}) =>
  project(
    {
      'vitest.config.mjs': `import { readFileSync } from 'node:fs';
export default { plugins: [{ name: 'mine', ${plugin} }], test: { globals: true } };`,
      'src/pick.js': PICK,
      'a.test.js': TEST,
      ...more,
    },
    { tools: true },
  );

const WITH_TAG = `'const tag = (s) => s.toUpperCase();\\n\\n' + readFileSync(id, 'utf8')`;

test.each([
  ['compiles from the disk', `transform: (_, id) => (id.endsWith('pick.js') ? ${WITH_TAG} : null)`],
  ['loads the file itself', `enforce: 'pre', load: async (id) => (id.endsWith('pick.js') ? ${WITH_TAG} : null)`],
])('a Vite plugin that %s, and gives no map, loses no count', (_, plugin) => {
  expectCounts(underVitest(plugin), 'vitest run');
});

test('a Vite plugin that makes other code of a file is named', () => {
  const box = underVitest(`transform: (_, id) => (id.endsWith('pick.js') ? 'export const pick = () => "ONE";' : null)`);
  const { status, stderr } = box.dascov('run --lines 1 -- vitest run');
  expect(stderr).toContain('src/pick.js is lost: the plugin mine rewrote it and gave no source map');
  expect(status).toBe(2);
});

test('a module keeps its counts under any query', () => {
  const files = {
    'src/a.js': 'export const a = () => {\n  return 1;\n};\n',
    'a.test.js': `test('a', async () => { for (const q of ['type=x', 'inline', 'v=1']) (await import(/* @vite-ignore */ './src/a.js?' + q)).a(); });`,
  };
  expect(underVitest('', files).measure('vitest run').files['src/a.js'].lines).toEqual({ 1: 3, 2: 3 });
});

posixTest.each([
  ['jest', { 'babel.config.json': '{"presets":[["@babel/preset-env",{"targets":{"node":"current"}}]]}' }],
  ['vitest run --globals', {}],
])('the text of a function under %s is what it is unmeasured', (command, files) => {
  const source = `export const twice = (n: number) => n * 2;
export function walk(list, step = 1) {
  let sum = 0;
  for (const n of list) {
    sum += n && step ? n : 0;
  }
  if (sum > 9) {
    sum = 9;
  }
  return sum;
}`;
  const ending = command === 'jest' ? 'js' : 'ts';
  const box = project(
    {
      ...files,
      [`src/a.${ending}`]: ending === 'js' ? source.replace(': number', '') : source,
      'a.test.js': `import { writeFileSync } from 'node:fs';\nimport { twice, walk } from './src/a';
test('a', () => writeFileSync('text', twice + '\\n' + walk));`,
    },
    { tools: true },
  );
  box.exec('sh', ['-c', command]);
  const plain = box.read('text');
  expect(box.measure(command).files).toHaveProperty([`src/a.${ending}`]);
  expect(box.read('text')).toBe(plain);
});

test.each(['webpack', 'rspack'])('%s finds the modules in both arms of a request', (bundler) => {
  const box = bundlerProject({
    'src/main.js': `console.log(require(process.argv[2] ? './a.js' : './b.js'));\n`,
    'src/a.js': `module.exports = 'a';`,
    'src/b.js': `module.exports = 'b';`,
  });
  expect(build(box, bundler)).toMatchObject(BUILT);
  expect(box.node(['dist/main.cjs']).stdout).toBe('b\n');
  expect(measured(box)['src/main.js'].branches).toEqual({ 1: [[0, 1]] });
});

test('webpack still leaves out a branch whose condition it knows', () => {
  const box = bundlerProject({
    'src/main.js': `if (typeof require === 'function' && process.env.NODE_ENV === 'development') require('./missing.js');\n`,
  });
  expect(build(box, 'webpack')).toMatchObject(BUILT);
  expect(measured(box)['src/main.js'].branches[1][0]).toEqual([0, 1]);
});

test('what cannot be traced stays missed, and its number is given', () => {
  const box = project(
    {
      'src/a.ts': `class A {\n  constructor(private size = 1) {}\n}\nnew A();\nnew A(2);\nfunction* g() {\n  yield 1;\n}\n`,
      'src/b.js': `exports.f = (a, b) => {\n  if (a) return 1;\n  if (b) return 1;\n  return 2;\n};\nexports.f(0, 1);\n`,
    },
    { tools: true },
  );
  box.exec('tsc', ['src/a.ts', '--target', 'es5', '--sourceMap', '--outDir', 'dist', '--noCheck', '--types', 'jest']);
  expect(box.measure('node dist/a.js').files['src/a.ts'].functions).toEqual({ 'A.constructor': 2, g: 0 });
  box.exec('terser', ['src/b.js', '-c', '-o', 'dist/b.js', '--source-map', 'url=b.js.map,base=dist']);
  const { stderr } = box.measure('node dist/b.js');
  expect(stderr).toMatch(
    /src\/b\.js: counted as missed, as the compiled code does not show whether they ran: .*\d branch/,
  );
});

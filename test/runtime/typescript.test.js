import { expect, test } from 'vitest';
import { posixTest, project } from '../support/project.js';

const tsconfig = (compilerOptions) => `// comments are allowed\n${JSON.stringify({ compilerOptions })}`;
const lineHere = `new Error().stack!.match(/a\\.[cm]?tsx?:(\\d+)/)![1]`;

test.each([
  ['a module package', '{"type":"module"}', 'a.ts'],
  ['a CommonJS package', '{"type":"commonjs"}', 'a.ts'],
  ['a package without a type', '{}', 'a.ts'],
  ['.mts', '{}', 'a.mts'],
  ['.cts', '{"type":"module"}', 'a.cts'],
  ['.tsx', '{}', 'a.tsx'],
])('imports resolve in every spelling, and main is called, in %s', (_, manifest, entry) => {
  const box = project({
    'package.json': manifest,
    'tsconfig.json': tsconfig({ paths: { '@lib/*': ['./lib/*'] } }),
    [entry]: `import { b } from './b.ts';\nimport { c, Shape } from './c.js';\nimport d from './d';\nimport { e } from './lib';\nimport { f } from '@lib/f';
      export function main(): void {\n  console.log(b + c + d + e + f, ${lineHere});\n}`,
    'b.ts': 'export const b: number = 1;',
    'c.ts': 'export interface Shape {}\nexport const c: number = 2;',
    'd.tsx': 'export default 3 as number;',
    'lib/index.ts': 'export const e: number = 4;',
    'lib/f.ts': 'export const f: number = 5;',
  });
  const { stdout, stderr } = box.dascov(['out.lcov', entry]);
  expect([stdout, stderr.replace(/\(node:.*MODULE_TYPELESS[\s\S]*?created\)\n/g, '')]).toEqual(['15 7\n', '']);
  expect(box.read('out.lcov')).toContain('SF:c.ts\nFNF:0\nFNH:0\nBRF:0\nBRH:0\nDA:2,1\n');
});

test('import syntax beside __dirname and require.main runs as CommonJS', () => {
  const { stdout, stderr } = project({
    'a.ts': `import { basename } from 'node:path';\nimport b = require('./b');\nif (require.main === module) console.log(basename(__dirname), b, ${lineHere});`,
    'b.ts': 'export = 2;',
  }).measure('node a.ts');
  expect([stdout, stderr]).toEqual(['project 2 3\n', '']);
});

test('CommonJS TypeScript is the main module when --import sends it through the ES module loader', () => {
  const box = project({
    'setup.mjs': '',
    'a.cts': 'enum E { A }\nconsole.log(require.main === module, typeof require.cache);',
  });
  expect(box.measure('node --import ./setup.mjs a.cts')).toMatchObject({ stdout: 'true object\n', stderr: '' });
});

test('a tsconfig for CommonJS makes the imports of a package without a type work as under tsc', () => {
  const { stdout, stderr } = project({
    'tsconfig.json': tsconfig({ module: 'commonjs' }),
    'a.ts': `import { one } from 'dep/lib';\nimport data from './data.json';\nconsole.log(one, data);`,
    'data.json': '[2]',
    'node_modules/dep/lib.js': 'Object.assign(exports, { one: 1 });',
  }).measure('node a.ts');
  expect([stdout, stderr]).toEqual(['1 [ 2 ]\n', '']);
});

test('an ES module imports names from TypeScript that runs as CommonJS', () => {
  const { stdout, stderr } = project({
    'a.mts': `import one, { two } from './b.cjs';\nimport c, { three } from './c.cts';\nconsole.log(one, two, c, three);`,
    'b.cts': 'export default 1 as number;\nexport * from "./two.cjs";',
    'two.cts': 'export const two: number = 2;',
    'c.cts': 'enum E { A = 3 }\nmodule.exports = { three: E.A };',
  }).measure('node a.mts');
  expect([stdout, stderr]).toEqual(['1 2 { three: 3 } 3\n', '']);
});

test.each([
  ['standard', {}, 'method'],
  ['legacy', { experimentalDecorators: true }, 'run'],
])('%s decorators run, and their helpers are not counted', (_, options, expected) => {
  const { stdout, files } = project({
    'tsconfig.json': tsconfig(options),
    'a.mts': `const log = (_: unknown, what: any) => console.log(what.kind ?? what);\nclass A {\n  @log\n  run() {\n    return ${lineHere};\n  }\n}\nconsole.log(new A().run());`,
  }).measure('node a.mts');
  expect(stdout).toBe(`${expected}\n5\n`);
  expect(files['a.mts']).toMatchObject({ lines: { 1: 1, 5: 1, 8: 1 } });
  expect(files['a.mts'].functions).toEqual({ log: 1, 'A.run': 1 });
});

test('decorator metadata is emitted when the tsconfig asks for it', () => {
  const { stdout } = project({
    'tsconfig.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }),
    'a.ts': `(Reflect as any).metadata = (key: string, types: unknown) => () => console.log(key, types);\nconst inject = () => {};\nclass A { @inject size: number; }`,
  }).measure('node a.ts');
  expect(stdout).toBe('design:type [Function: Number]\n');
});

test.each([
  [
    'a factory',
    { jsx: 'react', jsxFactory: 'h' },
    `const h = (tag: string, _: null, ...children: unknown[]) => [tag, ...children].join();`,
  ],
  ['the automatic runtime', { jsx: 'react-jsx', jsxImportSource: 'view' }, ''],
])('JSX follows the nearest tsconfig: %s', (_, options, head) => {
  const { stdout, files } = project({
    'tsconfig.json': tsconfig({ jsx: 'react', jsxFactory: 'wrong' }),
    'ui/tsconfig.json': tsconfig(options),
    'node_modules/view/package.json': '{"exports":{"./jsx-runtime":"./jsx.js"}}',
    'node_modules/view/jsx.js': 'exports.jsx = (tag, { children }) => [tag, children].join();',
    'ui/a.tsx': `${head}\nconst View = ({ on }: { on: boolean }) => {\n  return (\n    <p>\n      {on ? ${lineHere} : 'off'}\n    </p>\n  );\n};\nconsole.log(View({ on: true }));`,
  }).measure('node ui/a.tsx');
  expect(stdout).toBe('p,5\n');
  expect(files['ui/a.tsx'].branches).toEqual({ 5: [[1, 0]] });
});

test('stack lines survive code that the compiler moves, drops and adds', () => {
  const { stdout } = project({
    'tsconfig.json': tsconfig({ useDefineForClassFields: false }),
    'a.ts': `namespace N { export let n = 1; n++; }
      const text = \`one
      two\`; /* a
      comment */
      class A {
        constructor(public a: number) { console.log(${lineHere}); }
        method() {
          return (
            ${lineHere}
          );
        }
        late = 1;
      }
      console.log(new A(1).method(), N.n, text.length, ${lineHere});`,
  }).measure('node a.ts');
  expect(stdout).toBe('6\n9 2 13 14\n');
});

test('the text of a TypeScript function runs in another realm', () => {
  const { stdout } = project({
    'a.ts': `function pick(n: number, { by } = { by: 1 }): number {\n  let a = Math.abs(n), [b] = [by];\n  if (a) a++;\n  return a ? a + b : 0;\n}\nconsole.log(require('vm').runInNewContext('(' + pick + ')(2)'));`,
  }).measure('node a.ts');
  expect(stdout).toBe('4\n');
});

test('a test file in TypeScript runs without being measured', () => {
  const { status, files } = project({
    'sum.ts': 'export const sum = (a: number) => a + 1;',
    'sum.test.mts': `import test from 'node:test';\nimport { sum } from './sum.js';\nenum E { A }\ntest('sum', () => void sum(E.A));`,
  }).measure('node --test sum.test.mts');
  expect([status, Object.keys(files), files['sum.ts'].functions]).toEqual([0, ['sum.ts'], { sum: 1 }]);
});

test('a syntax error in TypeScript names its line', () => {
  const { status, stderr } = project({ 'a.ts': 'let a: number = 1;\nlet = = 2;' }).measure('node a.ts');
  expect(stderr).toMatch(/SyntaxError[\s\S]*a\.ts:2/);
  expect(status).toBe(1);
});

posixTest.each([
  ['module', 'node node_modules/tsx/dist/cli.mjs a.ts'],
  ['module', 'node --import tsx a.ts'],
  ['commonjs', 'node --import tsx a.ts'],
  ['commonjs', 'node -r tsx/cjs a.ts'],
])("the program's own loader gives the same tracefile and stack lines (%s, %s)", (type, command) => {
  const box = project({
    'package.json': JSON.stringify({ type }),
    'a.ts': `import { sign } from './b';\ntype Unused = 1;\nif (sign(1)) sign(2);\nconsole.log(${lineHere});`,
    'b.ts': `export function sign(n: number, zero = 0) {\n  if (n < zero) {\n    return -1;\n  }\n  /* istanbul ignore next */\n  const never = () => 2;\n  return n && 1;\n}`,
  });
  box.link('tsx');
  const own = box.measure('node a.ts');
  const theirs = box.measure(command);
  expect(own.files['b.ts'].lines).toEqual({ 2: 2, 3: 0, 7: 2 });
  expect(theirs).toEqual({ ...own, stderr: box.exec('sh', ['-c', command]).stderr });
});

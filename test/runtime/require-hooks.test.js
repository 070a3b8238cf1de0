import { expect, test } from 'vitest';
import { project } from '../support/project.js';

/** Loads a file as mocha 9 and 10 do: by `import`, and by `require` where that fails. */
const importsFirst = `require('ts-node/register');
import('./a.ts').catch((error) => {
  if (!/^ERR_(UNKNOWN_FILE_EXTENSION|MODULE_NOT_FOUND)$/.test(error.code)) throw error;
  require('./a.ts');
});`;

function withTsNode(files) {
  const tsconfig = JSON.stringify({ compilerOptions: { module: 'commonjs', types: [], lib: ['es5'] } });
  const b = 'export function twice(n: number) {\n  return n * 2;\n}';
  return project({ 'main.js': importsFirst, 'tsconfig.json': tsconfig, 'b.ts': b, ...files }, { tools: true });
}

test('a type error still fails a program that falls back from import to ts-node', () => {
  const { status, stderr } = withTsNode({ 'a.ts': `import { twice } from './b';\ntwice('2');` }).measure(
    'node main.js',
  );
  expect(stderr).toContain('TS2345');
  expect(status).toBe(1);
});

test('what ts-node compiles after a failed import is measured', () => {
  const { status, files } = withTsNode({ 'a.ts': `import { twice } from './b';\ntwice(2);` }).measure('node main.js');
  expect(status).toBe(0);
  expect([files['a.ts'].lines, files['b.ts'].lines]).toEqual([{ 2: 1 }, { 2: 1 }]);
});

test('a declared ES module, which no require hook can run, is still compiled', () => {
  const { status, files } = withTsNode({
    'main.js': `require('ts-node/register');\nimport('./esm/a.ts');`,
    'esm/package.json': '{"type":"module"}',
    'esm/a.ts': 'enum E { A }\nexport const a = E.A;',
  }).measure('node main.js');
  expect([status, files['esm/a.ts'].lines[2]]).toEqual([0, 1]);
});

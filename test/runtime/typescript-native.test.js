import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { nodeBin, project } from '../support/project.js';

const strips = execFileSync(nodeBin, ['-p', 'process.features.typescript'], { encoding: 'utf8' }).trim() === 'strip';
const json = JSON.stringify;
const tsconfig = (compilerOptions) => json({ compilerOptions });
const esm = { 'package.json': json({ type: 'module' }) };

test.runIf(strips)('a program that Node.js runs by itself behaves as it does there', () => {
  const box = project({
    ...esm,
    'tsconfig.json': tsconfig({ module: 'commonjs', target: 'es2017' }),
    'a.ts': `import { unused } from './side.ts';\nimport { c } from './c.cts';\nclass A { field?: number; }
      console.log(Object.keys(new A()), String((n: number) => n), c);`,
    'side.ts': `console.log('loaded');\nexport const unused = 1;`,
    'c.cts': `const kind: string = require('./d.cjs');\nexports.c = kind;`,
    'd.cjs': `module.exports = 'object';`,
  });
  const { stdout, files } = box.measure('node a.ts');
  expect(stdout).toBe("loaded\n[ 'field' ] (n        ) => n object\n");
  expect(files['d.cjs'].lines).toEqual({ 1: 1 });
  expect([files['side.ts'].lines, files['c.cts'].lines]).toEqual([
    { 1: 1, 2: 1 },
    { 1: 1, 2: 1 },
  ]);
});

test('types are imported and exported again without `type`', () => {
  const { stdout, stderr } = project({
    ...esm,
    'a.ts': `import { Shape, size } from './index.ts';\nconst shape: Shape = { size };\nconsole.log(shape);`,
    'index.ts': `import { Name } from './shapes.ts';\nexport { Shape, size } from './all.ts';\nexport { Name };`,
    'all.ts': `export * from './shapes.ts';`,
    'shapes.ts': 'export interface Shape { size: number }\nexport type Name = string;\nexport const size = 2;',
  }).measure('node a.ts');
  expect([stdout, stderr]).toEqual(['{ size: 2 }\n', '']);
});

test("a package's types are imported without `type`", () => {
  const { stdout, stderr } = project({
    ...esm,
    'a.ts': `import { Options, run } from 'dep';\nimport { Deep } from 'only-types';\nconsole.log(run({} as Options as Deep));`,
    'b.ts': `import { Options, run } from 'dep';\nconsole.log(run({} as Options));\nawait import('./a.ts');`,
    'node_modules/dep/package.json': '{}',
    'node_modules/dep/index.js': 'exports.run = () => 1;',
    'node_modules/only-types/package.json': json({ types: 'index.d.ts' }),
  }).measure('node b.ts');
  expect([stdout, stderr]).toEqual(['1\n1\n', '']);
});

test.each(['module', 'commonjs'])('subpaths, JSON, and TypeScript before JSON, in a %s package', (type) => {
  const { stdout, stderr } = project({
    'package.json': json({ type, imports: { '#lib/*': { default: './lib/*.js' } } }),
    'a.ts': `import { x } from '#lib/x';\nimport all, { n } from './d.json';\nimport { port } from './config';\nconsole.log(x, all, n, port);`,
    'lib/x.ts': 'export const x: number = 1;',
    'd.json': '{"n":2}',
    'config.ts': 'export const port = 80;',
    'config.json': '{"port":0}',
  }).measure('node a.ts');
  expect([stdout, stderr]).toEqual(['1 { n: 2 } 2 80\n', '']);
});

test('without esModuleInterop, a namespace import is the module itself', () => {
  const { stdout } = project({
    'tsconfig.json': tsconfig({ module: 'commonjs' }),
    'a.ts': `import * as run from './run';\nimport * as unused from 'absent';\nconsole.log(run());`,
    'run.js': 'module.exports = () => 1;',
  }).measure('node a.ts');
  expect(stdout).toBe('1\n');
});

test('decorator metadata follows a type that changes in another file', () => {
  const box = project(
    {
      'tsconfig.json': tsconfig({
        module: 'commonjs',
        lib: ['es5'],
        types: [],
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
      }),
      'a.ts': `import { Id } from './id';\n(Reflect as any).metadata = (_: string, type: any) => () => console.log(type.name);\nconst mark = () => {};\nclass A { @mark id: Id; }`,
      'id.ts': 'export type Id = string;',
    },
    { tools: true },
  );
  expect(box.measure('node a.ts').stdout).toBe('String\n');
  box.write({ 'id.ts': 'export type Id = number;' });
  expect(box.measure('node a.ts').stdout).toBe('Number\n');
});

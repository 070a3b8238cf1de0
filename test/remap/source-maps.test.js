import { rmSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { project, repository } from '../support/project.js';

const sources = {
  'src/a.ts': `import { Counter } from './b';\nconst counter = new Counter();\ncounter.add().then(() => console.log(counter.total));`,
  'src/b.ts': `export class Counter {
  total = 0;
  async add(step?: number) {
    if (this.total > 0) {
      this.total = 0;
    }
    this.total += step ?? 1;
  }
}
export function unused(): number {
  return 2;
}`,
};

function bundled(options) {
  const box = project(sources);
  buildSync({
    absWorkingDir: box.dir,
    entryPoints: ['src/a.ts'],
    outfile: 'dist/a.js',
    bundle: true,
    sourcemap: true,
    ...options,
  });
  return box;
}

const expected = {
  lines: { 2: 1, 4: 1, 5: 0, 7: 1, 11: 0 },
  functions: { 'Counter.add': 1, unused: 0 },
  branches: { 4: [[0, 1]], 7: [[1, 1]] },
};

test.each([
  ['a bundle', {}],
  ['a bundle for ES2015, with its helpers', { target: 'es2015' }],
  ['a minified bundle', { minify: true }],
  ['a bundle whose map has no source text', { sourcesContent: false, sourcemap: 'inline' }],
])('%s is reported on its originals', (_, options) => {
  const { files, stderr } = bundled(options).measure('node dist/a.js');
  expect([stderr, Object.keys(files)]).toEqual(['', ['src/a.ts', 'src/b.ts']]);
  expect(files['src/b.ts']).toMatchObject(expected);
  expect(files['src/b.ts'].lines).toEqual(expected.lines);
});

test.each(['es2015', 'es2022'])("tsc's output for %s is reported on its originals", (target) => {
  const compilerOptions = {
    target,
    module: 'commonjs',
    rootDir: 'src',
    outDir: 'dist',
    sourceMap: true,
    noCheck: true,
    types: [],
  };
  const box = project({ ...sources, 'tsconfig.json': JSON.stringify({ compilerOptions }) });
  expect(box.exec(process.execPath, [`${repository}/node_modules/typescript/bin/tsc`]).stdout).toBe('');
  const { files } = box.measure('node dist/a.js');
  expect(files['src/b.ts']).toMatchObject(expected);
  expect(files).toEqual(box.measure('node src/a.ts').files);
});

test('a compiled file of types alone has nothing to cover, and no warning', () => {
  const map = { version: 3, sources: ['types.ts'], mappings: '' };
  const { files, stderr } = project({
    'types.ts': 'export interface A {}',
    'types.js': 'exports.__esModule = true;\n//# sourceMappingURL=types.js.map',
    'types.js.map': JSON.stringify(map),
  }).measure('node types.js');
  expect([stderr, Object.keys(files), files['types.ts'].lines]).toEqual(['', ['types.ts'], {}]);
});

test('an `if` that a minifier turns round keeps its arms in order', () => {
  const box = project({
    'src/a.ts': 'function f(a: number) {\n  if (a) {\n  } else {\n    throw a;\n  }\n}\nf(process.pid);',
  });
  buildSync({ absWorkingDir: box.dir, entryPoints: ['src/a.ts'], outfile: 'dist/a.js', minify: true, sourcemap: true });
  expect(box.read('dist/a.js')).toContain('if(!');
  expect(box.measure('node dist/a.js').files['src/a.ts'].branches).toEqual({ 2: [[1, 0]] });
});

test('selection applies to the original paths', () => {
  const box = bundled({});
  expect(Object.keys(box.measure('node dist/a.js', { flags: ['-n', 'src/b'] }).files)).toEqual(['src/b.ts']);
  expect(Object.keys(box.measure('node dist/a.js', { flags: ['-x', 'dist/', '-x', 'src/b'] }).files)).toEqual([
    'src/a.ts',
  ]);
});

test('--enable-source-maps still gives original lines for a minified file', () => {
  const box = project({
    'src/a.ts': `let n = Date.now();\nif (n) n++;\nif (n) n--;\nconsole.log(new Error().stack!.split('\\n')[1]);\nif (n) n++;`,
  });
  buildSync({ absWorkingDir: box.dir, entryPoints: ['src/a.ts'], outfile: 'dist/a.js', minify: true, sourcemap: true });
  const { stdout } = box.measure('node --enable-source-maps dist/a.js');
  expect(stdout).toContain(`${box.path('src/a.ts')}:4:13`);
});

test.each([
  ['missing', {}],
  ['broken', { 'a.js.map': '{"version":3' }],
  ['broken', { 'a.js.map': '{"version":3,"sources":["a.ts"],"mappings":"AEAA"}' }],
  ['broken', { 'a.js.map': '{"version":3,"sources":["a.ts"],"mappings":""}' }],
])('a %s map gets a warning, and the generated file is reported', (problem, map) => {
  const { files, stderr } = project({ 'a.js': 'let a = 1;\n//# sourceMappingURL=a.js.map\n', ...map }).measure(
    'node a.js',
  );
  expect(stderr).toMatch(new RegExp(`a\\.js: its source map .*is ${problem}`));
  expect(files['a.js'].lines).toEqual({ 1: 1 });
});

test('an original in another language gets the generated counts, without what has no original', () => {
  const map = { version: 3, sources: ['a.coffee'], mappings: ';AAAA;AACA' };
  const { files } = project({
    'a.coffee': 'a = 1\na++ if a > 1',
    'a.js': `var helper = function () {};\nvar a = 1;\nif (a > 1) a++;\n//# sourceMappingURL=data:application/json,${encodeURIComponent(JSON.stringify(map))}`,
  }).measure('node a.js');
  expect(files).toEqual({
    'a.coffee': { lines: { 1: 1, 2: 1 }, functions: {}, functionLines: {}, branches: { 2: [[0, 1]] } },
  });
});

function withoutSources(options, change = (map) => map) {
  const box = bundled(options);
  rmSync(box.path('src'), { recursive: true });
  box.write({ 'dist/a.js.map': change(box.read('dist/a.js.map')) });
  return box.measure('node dist/a.js');
}

test('sources that only the map holds are reported under the paths that it gives', () => {
  const { files, stderr } = withoutSources({});
  expect([stderr, Object.keys(files)]).toEqual(['', ['src/a.ts', 'src/b.ts']]);
  expect(files['src/b.ts']).toMatchObject(expected);
});

test.each([
  ['whose text the map lacks', { sourcesContent: false }, undefined],
  ['in another language', { sourcesContent: false }, (map) => map.replaceAll('.ts"', '.ts.coffee"')],
  ['whose paths leave the root', {}, (map) => map.replaceAll('../src/', '../../elsewhere/')],
])('for absent sources %s, the generated file is reported', (_, options, change) => {
  const { files, stderr } = withoutSources(options, change);
  expect(stderr).toMatch(/dist\/a\.js: its source map names .*b\.ts.*, which cannot be found/);
  expect(Object.keys(files)).toEqual(['dist/a.js']);
});

test.each([
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['CRLF after a byte-order mark', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
])('an original in %s is read as tsc reads it', (_, encode) => {
  const compilerOptions = { target: 'es2022', module: 'commonjs', sourceMap: true, inlineSources: true, noCheck: true };
  const box = project({
    ...sources,
    'src/b.ts': encode(sources['src/b.ts']),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  expect(box.exec(process.execPath, [`${repository}/node_modules/typescript/bin/tsc`]).stdout).toBe('');
  const { files, stderr } = box.measure('node src/a.js');
  expect([stderr, files['src/b.ts']]).toMatchObject(['', expected]);
});

test('compiled code that is too large to trace is named, and the rest is reported', () => {
  const link = `//# sourceMappingURL=data:application/json,${encodeURIComponent('{"version":3,"sources":["a.ts"],"mappings":"AAAA"}')}`;
  const box = project({
    'a.ts': 'require("./b.js");',
    'a.js': `require("./b.js");/*${' '.repeat(20e6)}*/\n${link}`,
    'b.js': 'exports.b = 1;',
  });
  const { status, stderr, files } = box.measure('node a.js', { flags: ['--lines', '1'] });
  expect([status, Object.keys(files)]).toEqual([2, ['b.js']]);
  expect(stderr).toContain('a.js is lost: it has more than 20 million characters');
});

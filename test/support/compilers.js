// The real compilers, in process. Shared by the tests and by bench/compilers.js.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const tools = process.env.DASCOV_TEST_TOOLS ?? join(import.meta.dirname, '../tools/node_modules');
const tool = createRequire(join(tools, 'index.js'));

const tsc = (target) => (source) => {
  const compilerOptions = { target, module: 'commonjs', sourceMap: true, downlevelIteration: true };
  const { outputText, sourceMapText } = tool('typescript').transpileModule(source, { compilerOptions });
  return { code: outputText, map: sourceMapText };
};
const esbuild = (options) => (source) =>
  tool('esbuild').transformSync(source, { loader: 'ts', format: 'cjs', sourcemap: true, ...options });
const swc = (target) => (source) =>
  tool('@swc/core').transformSync(source, {
    sourceMaps: true,
    module: { type: 'commonjs' },
    jsc: { parser: { syntax: 'typescript' }, target },
  });
const babel = (targets) => (source) =>
  tool('@babel/core').transformSync(source, {
    filename: 'a.ts',
    sourceMaps: true,
    configFile: false,
    presets: [[tool('@babel/preset-env'), { targets }], tool('@babel/preset-typescript')],
  });

/** What Jest does to a transformer's output under `--coverage`. */
const thenIstanbul = (compile) => (source) => {
  const output = compile(source);
  return tool('@babel/core').transformSync(output.code, {
    filename: 'a.ts',
    sourceMaps: true,
    configFile: false,
    compact: false,
    auxiliaryCommentBefore: ' istanbul ignore next ',
    inputSourceMap: JSON.parse(mapOf(output, 'a.ts')),
    plugins: [
      [tool('babel-plugin-istanbul'), { compact: false, exclude: [], extension: false, useInlineSourceMaps: false }],
    ],
  });
};
const thenVite = (compile) => async (source) => {
  const output = compile(source);
  const { moduleRunnerTransform } = await import(pathToFileURL(tool.resolve('vite')));
  return moduleRunnerTransform(output.code, JSON.parse(mapOf(output, 'a.ts')), '/a.ts', source);
};
const oxc = (source) => tool('oxc-transform').transformSync('a.ts', source, { sourcemap: true });

/** Each makes `{ code, map }` of TypeScript. These keep a program's structure. */
export const exact = {
  tsc: tsc('es2022'),
  esbuild: esbuild({}),
  'esbuild as in tsx': esbuild({ keepNames: true, minifyWhitespace: true }),
  swc: swc('es2022'),
  babel: babel({ node: '20' }),
  oxc,
  'tsc then istanbul': thenIstanbul(tsc('es2022')),
  "esbuild then Vite's SSR transform": thenVite(esbuild({ format: undefined })),
  "oxc then Vite's SSR transform": thenVite(oxc),
};

/** These do not. */
export const lossy = {
  'tsc for ES2019': tsc('es2019'),
  'tsc for ES5': tsc('es5'),
  'swc for ES5': swc('es5'),
  'babel for ES5': babel({ ie: '11' }),
  'esbuild for ES2015': esbuild({ target: 'es2015' }),
  'esbuild --minify': esbuild({ minify: true }),
  terser(source) {
    const { code, map } = exact.tsc(source);
    return tool('terser').minify_sync(code, { sourceMap: { content: map } });
  },
};

/** A compiler's map as the text of one whose only source is `file`. */
export function mapOf({ map }, file) {
  return JSON.stringify({ ...(typeof map === 'string' ? JSON.parse(map) : map), sources: [file] });
}

/** Every count of a file's detail, as `[what, count]`. */
export function countsOf({ statements, functions, branches }) {
  return [
    ...statements.map(({ span, count }) => [`statement ${span}`, count]),
    ...functions.map(({ body, count }) => [`function ${body}`, count]),
    ...branches.flatMap(({ kind, span, arms }) => arms.map(({ count }, i) => [`${kind} ${span} arm ${i}`, count])),
  ];
}

/** The counts that differ from those of running the original. */
export function differences(expected, actual) {
  const found = new Map(countsOf(actual));
  return countsOf(expected).flatMap(([what, count]) =>
    found.get(what) === count ? [] : { what, count, found: found.get(what), isFalseHit: count === 0 },
  );
}

// Scripts that build src/main.* into dist/main.cjs with each real bundler, minified, to be run by Node.js.
import { expect } from 'vitest';
import { pageProject } from '../support/pages.js';
import { complaints } from '../support/runners.js';

const webpackLike = (name, from, rule) => (entry, plugins, more) =>
  `const bundle = require('${from}');
const compiler = bundle({ mode: 'production', target: 'node', entry: './${entry}', output: { filename: 'main.cjs' },
  module: { rules: [{ test: /\\.tsx?$/, ${rule} }] }, plugins: [${plugins}], ${more} });
compiler.run((error, stats) => compiler.close(() => {
  if (error || stats.hasErrors()) throw error ?? new Error('${name}: ' + stats.toString('errors-only'));
}));`;

const SCRIPTS = {
  vite: (entry, plugins, more) => `import('vite').then(({ build }) => build({ logLevel: 'warn', plugins: [${plugins}],
  build: { lib: { entry: '${entry}', formats: ['cjs'], fileName: () => 'main.cjs' }, ${more} } }));`,
  rollup: (entry, plugins, more) => `const { transform } = require('esbuild');
const typescript = { name: 'ts', transform: (code, id) => (/\\.tsx?$/.test(id) ? transform(code, { loader: 'tsx', sourcemap: true }) : null) };
const minify = { name: 'minify', renderChunk: (code) => transform(code, { minify: true }) };
require('rollup').rollup({ input: '${entry}', plugins: [typescript, ${plugins}, minify] })
  .then((bundle) => bundle.write({ file: 'dist/main.cjs', format: 'cjs', ${more} }));`,
  webpack: webpackLike('webpack', 'webpack', `loader: require.resolve('./ts-loader.cjs')`),
  rspack: webpackLike(
    'rspack',
    '@rspack/core',
    `loader: 'builtin:swc-loader', options: { jsc: { target: 'es2022', parser: { syntax: 'typescript', tsx: true } } }`,
  ),
  esbuild: (entry, plugins, more) => `require('esbuild').build({ entryPoints: ['${entry}'], bundle: true, minify: true,
  platform: 'node', outfile: 'dist/main.cjs', plugins: [${plugins}], ${more} });`,
};

export const BUNDLERS = Object.keys(SCRIPTS);

const TS_LOADER = `module.exports = function (source) {
  const { code, map } = require('esbuild').transformSync(source, { loader: 'tsx', sourcemap: true, sourcefile: this.resourcePath });
  this.callback(null, code, JSON.parse(map));
};`;

export const bundlerProject = (files) => pageProject({ 'test/ts-loader.cjs': TS_LOADER, ...files });

/** `plugins` puts dascov's among others. `more` are further options of the bundler. */
export function build(box, bundler, given = {}) {
  const { entry = 'src/main.js', options = '{ enabled: true }', plugins = (own) => own, more = '' } = given;
  const script = SCRIPTS[bundler](entry, plugins(`dascov.${bundler}(${options})`), more);
  box.write({ 'test/build.cjs': `const dascov = require('dascov/plugin');\n${script}` });
  return box.node(['test/build.cjs']);
}

export const NOTICE = 'dascov: this build is instrumented for coverage. Do not ship it.\n';
export const BUILT = { status: 0, stderr: NOTICE };

export function measured(box, command = 'node dist/main.cjs') {
  const result = box.measure(command);
  expect([result.status, complaints(result)], result.stdout + result.stderr).toEqual([0, []]);
  return result.files;
}

// Bundles dascov's own code, one file for each way into it. Packages stay outside, to be loaded when needed.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { carryPackages, licences } from './carry.js';
import { isMeasuringItself } from './own-coverage/files.js';

const require = createRequire(import.meta.url);
process.chdir(join(import.meta.dirname, '..'));
rmSync('dist', { recursive: true, force: true });

const ownCoverage = isMeasuringItself
  ? [(await import('./own-coverage/instrument.js')).esbuildPlugin(process.cwd())]
  : [];

// Any change to the code or its dependencies starts a new cache.
const digest = createHash('sha1').update(readFileSync('package.json')).update(String(isMeasuringItself));
for (const name of readdirSync('src', { recursive: true }).sort()) {
  if (name.endsWith('.ts')) digest.update(readFileSync(join('src', name)));
}

/** What nearly every command needs is bundled, and so starts from the code cache. So is oxc's table of node fields. */
const INSIDE = [
  'yargs-parser',
  'cli-table3',
  'string-width',
  'strip-ansi',
  'ansi-regex',
  'emoji-regex',
  'is-fullwidth-code-point',
];
const packagesOutside = {
  name: 'packages-outside',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^[^.]/ }, ({ path }) =>
      path.endsWith('/visit/keys') || INSIDE.includes(path) ? undefined : { external: true },
    ),
};

const define = { BUILD: JSON.stringify(digest.digest('hex')) };
const shared = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  plugins: [...ownCoverage, packagesOutside],
  minify: true,
  // Node.js prints the whole line that an uncaught error was thrown from.
  lineLimit: 120,
  logLevel: 'warning',
  outdir: 'dist',
};

// CommonJS starts faster than an ES module, and `--require` runs before all of the program's own preloads.
const commonJs = {
  ...shared,
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  define: { ...define, 'import.meta.url': 'moduleUrl' },
  banner: { js: '"use strict";const moduleUrl = require("url").pathToFileURL(__filename).href;' },
};

await Promise.all([
  // A Node.js that is too old to measure must still get through the preload.
  build({ ...commonJs, entryPoints: { preload: './src/runtime/preload.ts' }, target: 'node10.12' }),
  build({
    ...commonJs,
    entryPoints: {
      launch: './src/cli/launch.ts',
      cli: './src/cli/main.ts',
      runtime: './src/integrations/entry.ts',
      register: './src/register.ts',
      bun: './src/integrations/bun/preload.ts',
      'bun-runtime': './src/integrations/bun/entry.ts',
      attach: './src/plugin/attach.ts',
      'next-loader': './src/integrations/next/loader.ts',
    },
  }),
  build({
    ...shared,
    entryPoints: {
      index: './src/index.ts',
      plugin: './src/plugin/plugin.ts',
      hooks: './src/runtime/hooks/hooks-entry.ts',
    },
    format: 'esm',
    define,
  }),
  build({
    entryPoints: ['src/report/html/page/page.ts', 'src/report/html/page/page.css'],
    bundle: true,
    plugins: ownCoverage,
    minify: true,
    outdir: 'dist',
    logLevel: 'warning',
    // Every report carries a copy of these packages, and so their licences.
    banner: { js: licences(['node_modules/prismjs', 'node_modules/d3-hierarchy']) },
  }),
  carryPackages(),
]);

writeFileSync('dist/LICENSES', licences(INSIDE.map((name) => `node_modules/${name}`)));

// `require` of an ES module gives its namespace, where a CommonJS configuration expects the default export.
writeFileSync('dist/plugin.cjs', "module.exports = require('./plugin.js').default;\n");
writeFileSync(
  'dist/plugin.d.cts',
  `declare const dascov: import('./types/plugin/plugin.js', { with: { 'resolution-mode': 'import' } }).Plugins;
export = dascov;\n`,
);

// This bundle runs here and not in a test, so it is never instrumented.
await build({
  ...shared,
  plugins: [packagesOutside],
  entryPoints: { schema: './src/settings/schema.ts' },
  format: 'esm',
  define,
});
const { schema } = await import('../dist/schema.js');
writeFileSync('dist/schema.json', `${JSON.stringify(schema, null, 2)}\n`);
rmSync('dist/schema.js');

const tsc = join(dirname(require.resolve('typescript/package.json')), 'bin/tsc');
execFileSync(
  process.execPath,
  [tsc, '--noEmit', 'false', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/all-types'],
  { stdio: 'inherit' },
);

// Only the declarations that the exports reach are shipped. A set's loop also visits what is added on the way.
const reached = new Set(['index.d.ts', 'plugin/plugin.d.ts']);
for (const file of reached) {
  const from = join('dist/all-types', file);
  cpSync(from, join('dist/types', file));
  for (const [, path] of readFileSync(from, 'utf8').matchAll(/['"](\.\.?\/[^'"]+)\.ts['"]/g))
    reached.add(join(dirname(file), `${path}.d.ts`));
}
rmSync('dist/all-types', { recursive: true });

// Puts into dist/packages/ the part that dascov uses of packages that are large to install, each with its licence.
// The source loads them as `#packages/...`.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const own = manifestOf(join(import.meta.dirname, '..'));

/** These find their addon and their own files at run time, and so are copied as they are. */
const COPIED = {
  'oxc-parser': [
    'src-js/index.js',
    'src-js/bindings.js',
    'src-js/webcontainer-fallback.cjs',
    'src-js/wrap.js',
    'src-js/visit/index.js',
    'src-js/raw-transfer/common.js',
    'src-js/raw-transfer/eager.js',
    'src-js/raw-transfer/supported.js',
    'src-js/generated/constants.js',
    'src-js/generated/visit/keys.js',
    'src-js/generated/deserialize/js.js',
    'src-js/generated/deserialize/ts.js',
  ],
  '@oxc-project/runtime': ['src/helpers'],
};
const PRISM_LANGUAGES =
  'clike markup markup-templating c cpp csharp dart go java kotlin php python ruby rust scala swift';

function copy(name, paths) {
  const from = join('node_modules', name);
  const to = join('dist/packages', name);
  const { version, type, license, optionalDependencies = {} } = manifestOf(from);
  for (const [addon, wanted] of Object.entries(optionalDependencies)) {
    if (own.optionalDependencies[addon] !== wanted)
      throw new Error(`${name} ${version} needs "${addon}": "${wanted}" in the optionalDependencies of package.json`);
  }
  for (const path of [...paths, 'LICENSE']) {
    // Node.js loads the CommonJS helpers into both kinds of module.
    cpSync(join(from, path), join(to, path), { recursive: true, filter: (file) => basename(file) !== 'esm' });
  }
  // With `exports`, a package can find its own manifest by its name.
  writeFileSync(join(to, 'package.json'), JSON.stringify({ name, version, type, license, exports: { './*': './*' } }));
}

/** Prism's core with only the languages that a report highlights. */
async function bundlePrism() {
  const load = (name) => `require('prismjs/components/prism-${name}.js');`;
  const contents = `module.exports = ${['core', ...PRISM_LANGUAGES.split(' ')].map(load).join('')}`;
  await build({
    stdin: { contents, resolveDir: process.cwd() },
    outfile: 'dist/packages/prism.cjs',
    bundle: true,
    platform: 'node',
    target: 'node20.19',
    logLevel: 'warning',
  });
  writeFileSync('dist/packages/prism.LICENSE', licences(['node_modules/prismjs']));
}

/** A package as one file with all that it needs. */
async function bundleWhole(name) {
  const { metafile } = await build({
    entryPoints: [name],
    outfile: `dist/packages/${name}.cjs`,
    bundle: true,
    minify: true,
    lineLimit: 120,
    metafile: true,
    platform: 'node',
    target: 'node20.19',
    logLevel: 'warning',
  });
  const folders = Object.keys(metafile.inputs).map((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)[0]);
  writeFileSync(`dist/packages/${name}.LICENSE`, licences([...new Set(folders)]));
}

/** The licences of the packages in these folders, as comments. */
export function licences(folders) {
  const licence = (folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} has no licence file`);
    return `/*! ${manifestOf(folder).name}\n${readFileSync(join(folder, file), 'utf8')}*/`;
  };
  return folders.map(licence).join('\n');
}

export async function carryPackages() {
  for (const [name, paths] of Object.entries(COPIED)) copy(name, paths);
  await bundlePrism();
  await bundleWhole('test-exclude');
}

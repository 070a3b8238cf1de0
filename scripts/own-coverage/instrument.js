// dascov cannot measure the code that does its measuring. So with OWN_COVERAGE=1, the build and Vitest take the
// sources from copies that istanbul has instrumented, and every statement, function and branch arm has a number:
//
//   if (a) b();    becomes    __hit(7); if (a) { __hit(8); __hit(9); b(); } else { __hit(10); }
//
// `__hit(n)` sets byte n of one file that all processes share. This works in a `vm` context, from the code cache, in
// Bun and in a process that is killed, and leaves NODE_V8_COVERAGE to the tests that run c8.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { transformSync } from '@babel/core';
import istanbul from 'istanbul-lib-instrument';
import { hitsFile, ownFolder } from './files.js';

/** What istanbul inserts: `cov_x1().s[0]++`, `cov_x1().f[0]++` or `cov_x1().b[0][1]++`. */
const ISTANBUL_COUNTER = /cov_\w+\(\)\.([sfb])\[(\d+)\](?:\[(\d+)\])?\+\+/g;
const HIT_MODULE = 'own-coverage:hit';

const sourcesOf = (root) =>
  readdirSync(join(root, 'src'), { recursive: true })
    .filter((name) => name.endsWith('.ts') && !name.endsWith('.d.ts'))
    .sort()
    .map((name) => join(root, 'src', name));

const digestOf = (files) =>
  files.reduce((hash, file) => hash.update(file).update(readFileSync(file)), createHash('sha1')).digest('hex');

const copyOf = (root, file) => join(ownFolder(root), relative(root, file));
const layoutsFile = (root) => join(ownFolder(root), 'layouts.json');

/** Each file's istanbul coverage, with a counter's number in place of its count. Nothing if a source has changed. */
function currentLayouts(root) {
  if (!existsSync(layoutsFile(root))) return undefined;
  const { digest, layouts } = JSON.parse(readFileSync(layoutsFile(root), 'utf8'));
  return digest === digestOf(sourcesOf(root)) ? layouts : undefined;
}

/** The TypeScript of a file with istanbul's counters, but without the function that would hold them. */
function withIstanbulCounters(file) {
  let layout;
  const plugin = ({ types }) => {
    const { enter, exit } = istanbul.programVisitor(types, file);
    const dropPreamble = (program) => {
      layout = exit(program).fileCoverage;
      program.node.body.splice(0, 2);
    };
    return { visitor: { Program: { enter, exit: dropPreamble } } };
  };
  const { code } = transformSync(readFileSync(file, 'utf8'), {
    configFile: false,
    babelrc: false,
    comments: false,
    retainLines: true,
    parserOpts: { plugins: ['typescript'] },
    plugins: [plugin],
  });
  return { code, layout };
}

/** Makes the instrumented copies, with nothing hit. While the sources stay the same, the copies and hits are kept. */
export function instrumentSources(root) {
  if (currentLayouts(root)) return;
  rmSync(ownFolder(root), { recursive: true, force: true });
  const sources = sourcesOf(root);
  const layouts = {};
  let counters = 0;
  for (const file of sources) {
    const { code, layout } = withIstanbulCounters(file);
    for (const numbers of [layout.s, layout.f, ...Object.values(layout.b)])
      for (const id of Object.keys(numbers)) numbers[id] = counters++;
    const numbered = code.replace(ISTANBUL_COUNTER, (_, kind, id, arm) =>
      kind === 'b' ? `__hit(${layout.b[id][arm]})` : `__hit(${layout[kind][id]})`,
    );
    layouts[file] = layout;
    mkdirSync(dirname(copyOf(root, file)), { recursive: true });
    writeFileSync(copyOf(root, file), `import { hit as __hit } from '${HIT_MODULE}';${numbered}`);
  }
  writeFileSync(hitsFile(root), Buffer.alloc(counters));
  cpSync(join(import.meta.dirname, 'record.js'), join(ownFolder(root), 'record.js'));
  writeFileSync(
    join(ownFolder(root), 'hit.js'),
    `import { recorder } from './record.js';\nexport const hit = recorder(${JSON.stringify(hitsFile(root))}, ${counters});\n`,
  );
  writeFileSync(layoutsFile(root), JSON.stringify({ digest: digestOf(sources), layouts }));
}

/** What has run since the copies were made, in istanbul's format. Every count is 0 or 1. */
export function readCoverage(root) {
  const layouts = currentLayouts(root);
  if (!layouts) throw new Error('No tests have run with OWN_COVERAGE=1 on these sources. Run `npm run coverage`.');
  const hits = readFileSync(hitsFile(root));
  for (const layout of Object.values(layouts))
    for (const numbers of [layout.s, layout.f, ...Object.values(layout.b)])
      for (const id of Object.keys(numbers)) numbers[id] = hits[numbers[id]];
  return layouts;
}

function instrumentedCode(root, file) {
  const isSource = /^src[\\/].*\.ts$/.test(relative(root, file));
  return isSource ? readFileSync(copyOf(root, file), 'utf8') : undefined;
}

export function esbuildPlugin(root) {
  instrumentSources(root);
  return {
    name: 'own-coverage',
    setup({ initialOptions, onResolve, onLoad }) {
      const hitModule =
        initialOptions.platform === 'node'
          ? join(ownFolder(root), 'hit.js')
          : join(import.meta.dirname, 'record-in-page.js');
      onResolve({ filter: new RegExp(`^${HIT_MODULE}$`) }, () => ({ path: hitModule }));
      onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const contents = instrumentedCode(root, path);
        return contents === undefined ? undefined : { contents, loader: 'ts' };
      });
    },
  };
}

export function vitePlugin(root) {
  instrumentSources(root);
  return {
    name: 'own-coverage',
    enforce: 'pre',
    resolveId: (id) => (id === HIT_MODULE ? join(ownFolder(root), 'hit.js') : undefined),
    load: (id) => instrumentedCode(root, id),
  };
}

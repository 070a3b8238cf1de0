// Another tool that reads V8's coverage sees what it sees without dascov.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { programs, typedPrograms } from '../support/programs.js';
import { nodeBin, posixTest, project } from '../support/project.js';
import { seeded } from '../support/seeded.js';

/** What the files in a folder of NODE_V8_COVERAGE say of the project: each script's takes, and its last source map. */
function coverageIn(box, folder) {
  const root = `${pathToFileURL(box.dir)}/`;
  const [scripts, maps] = [{}, {}];
  for (const name of fs.readdirSync(box.path(folder)).sort()) {
    const coverage = JSON.parse(box.read(`${folder}/${name}`));
    for (const { url, functions } of coverage.result.filter(({ url }) => url.startsWith(root))) {
      const take = functions.map(
        ({ functionName, ranges }) =>
          `${functionName}: ${ranges.map((range) => `${range.startOffset}-${range.endOffset}=${range.count}`).join(' ')}`,
      );
      scripts[url.slice(root.length)] = [...(scripts[url.slice(root.length)] ?? []), take].sort();
    }
    for (const [url, map] of Object.entries(coverage['source-map-cache'] ?? {}))
      if (url.startsWith(root)) maps[url.slice(root.length)] = map;
  }
  return { scripts, maps };
}

/** Runs Node.js under NODE_V8_COVERAGE, alone and then measured. */
function bothWays(box, args, flags = []) {
  const alone = box.node(args, { env: { NODE_V8_COVERAGE: 'alone' } });
  const start = `process.exitCode = require('child_process').spawnSync(process.execPath, ${JSON.stringify(args)}, { stdio: 'inherit', env: { ...process.env, NODE_V8_COVERAGE: 'measured' } }).status ?? 9`;
  const measured = box.measure([nodeBin, '-e', start], { flags });
  return {
    alone: { ...alone, status: alone.status ?? 9, ...coverageIn(box, 'alone') },
    measured: { ...measured, ...coverageIn(box, 'measured') },
  };
}

const [major] = execFileSync(nodeBin, ['-p', 'process.versions.node'], { encoding: 'utf8' }).split('.').map(Number);

/** V8 lists no function in an operand that a constant rules out, as in `null && (() => {})`. With counters it does. */
const withoutConstantOperands = (source) => source.replace(/"s"|\/r\/|\b(?:null|undefined|[01])\b(?!:)/g, 'log($&)');
/** The names that V8 guesses for anonymous functions have a test of their own. */
const nameless = (takes) => takes?.map((take) => take.map((fn) => fn.replace(/.*:/, '')));
const asModule = (source) => `export {};\n${source}`;

describe('V8 gives random programs the ranges that it gives them without dascov', () => {
  const CONDITIONS = ['--measure', 'conditions'];
  test.for([
    ['CommonJS', 'cjs', programs, []],
    ['CommonJS with conditions', 'cjs', programs, CONDITIONS],
    ['ES modules with conditions', 'mjs', programs.map(asModule), CONDITIONS],
    ['TypeScript that Node.js strips', 'mts', typedPrograms.map(asModule), CONDITIONS, [], 24],
    ['TypeScript under tsx', 'mts', typedPrograms.map(asModule), [], ['--import', 'tsx']],
  ])('%s', ([, extension, arbitrary, flags, nodeFlags = [], since = 20], { skip }) => {
    skip(major < since);
    const sources = fc.sample(arbitrary, seeded(60)).map(withoutConstantOperands);
    const names = sources.map((_, i) => `p${i}.${extension}`);
    const main = `globalThis.log = (value) => value;
      for (const name of ${JSON.stringify(names)}) await import('./' + name).catch(() => {});`;
    const files = Object.fromEntries(names.map((name, i) => [name, sources[i]]));
    const box = project({ ...files, 'main.mjs': main }, { tools: nodeFlags.length > 0 });
    const { alone, measured } = bothWays(box, [...nodeFlags, 'main.mjs'], flags);
    for (const ran of [alone.scripts, measured.files])
      expect(Object.keys(ran).length).toBeGreaterThan(names.length / 2);
    for (const name of names)
      expect(nameless(measured.scripts[name]), files[name]).toEqual(nameless(alone.scripts[name]));
    expect(measured.maps).toEqual(alone.maps);
  });
});

const SIGN = `function sign(n) {
  if (n < 0) return -1;
  if (n > 0) {
    return n > 9 ? 2 : 1;
  }
  return 0;
}
function never() {
  return 'é😀';
}
`;
const COMMON = `${SIGN}exports.sign = sign;\n`;
const MODULE = `import 'node:os';\n${SIGN}export { sign };\n`;
const USE = `require('./lib.js').sign(2);`;
const inWorker = (code, then) =>
  `const worker = new (require('node:worker_threads').Worker)(\`${USE} ${code}\`, { eval: true }); ${then}`;
const STAYS = `require('node:worker_threads').parentPort.postMessage(0); setInterval(() => {}, 1000);`;
const compiled = transformSync(`${SIGN.replace('(n)', '(n: number)')}export { sign };`, {
  loader: 'ts',
  format: 'cjs',
  sourcemap: true,
  sourcefile: 'lib.ts',
});

function expectSameFiles(main, files = {}, flags = []) {
  const box = project({ 'lib.js': COMMON, 'main.js': main, ...files }, { tools: flags.length > 0 });
  const { alone, measured } = bothWays(box, [...flags, 'main.js']);
  expect(Object.keys(alone.scripts).join()).toMatch(/lib/);
  expect(measured.scripts).toEqual(alone.scripts);
  expect(measured.maps).toEqual(alone.maps);
  expect([measured.status, measured.stderr.includes('dascov:')]).toEqual([alone.status, false]);
  expect(Object.values(measured.files).some(({ functions }) => functions.sign > 0)).toBe(true);
}

describe('the files of NODE_V8_COVERAGE are as without dascov', () => {
  const odd = (text) => `\ufeff// ü😀\n${text}`.replaceAll('\n', '\r\n');
  const IMPORT = `import('./lib.mjs').then(({ sign }) => sign(2));`;
  test.each([
    ['for an ES module', IMPORT, { 'lib.mjs': MODULE }],
    ['with a byte-order mark and CRLF', `${USE} ${IMPORT}`, { 'lib.js': odd(COMMON), 'lib.mjs': odd(MODULE) }],
    [
      'with the names that V8 guesses for functions',
      USE,
      {
        'lib.js': `${COMMON}exports.a = sign(1) ? () => 1 : function () {};
          var b = exports.none || (function () {});
          var e = exports.none || (() => {});
          exports.c = exports.none || function () {};
          const d = (first) => (second) => first + second;`,
      },
    ],
    ['with a shebang', USE, { 'lib.js': `#!/usr/bin/env node\n${COMMON}` }],
    ['after process.exit', `${USE} process.exit(3);`],
    ['after an uncaught error', `${USE} throw new Error('no');`],
    ['for code that runs at exit', `process.on('exit', () => { ${USE} });`],
    [
      'with v8.takeCoverage',
      `${USE} require('node:v8').takeCoverage(); setTimeout(() => require('./lib.js').sign(-1), 5);`,
    ],
    ['for a child', `require('node:child_process').execFileSync(process.execPath, ['-e', "${USE}"]);`],
    ['for a worker that ends', inWorker('', '')],
    ['for a worker that is terminated', inWorker(STAYS, `worker.on('message', () => worker.terminate());`)],
    ['for a worker that still runs at exit', inWorker(STAYS, `worker.on('message', () => process.exit());`)],
    [
      'for compiled code with a source map',
      USE,
      { 'lib.js': `${compiled.code}//# sourceMappingURL=lib.js.map\n`, 'lib.js.map': compiled.map },
      ['--enable-source-maps'],
    ],
    [
      'under tsx',
      `require('./lib.ts').sign(2); import('./lib.mts');`,
      { 'lib.ts': MODULE, 'lib.mts': MODULE },
      ['--import', 'tsx'],
    ],
    [
      'under ts-node',
      `require('./lib.ts').sign(2);`,
      { 'lib.ts': MODULE, 'tsconfig.json': '{"compilerOptions":{"module":"commonjs"}}' },
      ['-r', 'ts-node/register/transpile-only'],
    ],
  ])('%s', (_, main, files, flags) => expectSameFiles(main, files, flags));

  posixTest('after a signal that the process sends itself', () => expectSameFiles(`${USE} process.kill(process.pid);`));

  test.skipIf(major < 24)('where Node.js strips types', () =>
    expectSameFiles(`import('./lib.mts').then(({ sign }) => sign(2));`, {
      'lib.mts': MODULE.replace('(n)', `(n: number | 'é😀')`),
    }),
  );
});

describe('a tool prints the same and exits the same', () => {
  const files = {
    'lib.js': COMMON,
    'lib.mjs': MODULE,
    'a.test.js': `require('node:test')('a', async () => { ${USE} (await import('./lib.mjs')).sign(0); });`,
    'run.js': `require('node:test').run({ files: ['a.test.js'], coverage: true, isolation: process.argv[2] })
      .on('test:coverage', ({ summary }) => console.log('|', JSON.stringify(summary.files))).resume();`,
    'inspect.js': `const session = new (require('node:inspector/promises').Session)();
      session.connect();
      (async () => {
        await session.post('Profiler.enable');
        await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
        ${USE}
        const { result } = await session.post('Profiler.takePreciseCoverage');
        console.log('|', JSON.stringify(result.find(({ url }) => url.endsWith('/lib.js')).functions));
      })();`,
  };
  const COVERAGE = '--experimental-test-coverage';
  const table = ({ stdout }) => stdout.split('\n').filter((line) => line.includes('|'));

  test.for([
    [`--test ${COVERAGE}`, 20, 0],
    [`${COVERAGE} a.test.js`, 20, 0],
    ['inspect.js', 20, 0],
    [`--test ${COVERAGE} --test-coverage-functions=100`, 24, 1],
    [`--test ${COVERAGE} --test-coverage-lines=100 --test-isolation=none`, 24, 1],
    ['run.js process', 24, 0],
  ])('node %s', ([args, since, status], { skip }) => {
    skip(major < since);
    const box = project(files);
    const [alone, measured] = [box.node(args.split(' ')), box.measure(`node ${args}`)];
    expect(table(alone).join()).toMatch(/lib\.js|never/);
    expect(table(measured)).toEqual(table(alone));
    expect([alone.status, measured.status]).toEqual([status, status]);
    expect(measured.files['lib.js'].functions).toEqual({ sign: 1, never: 0 });
  });
});

test.each([
  ['--100', 1],
  ['--check-coverage --lines 50 --functions 50', 0],
])('c8 %s keeps its figures and its verdict', (flags, status) => {
  const box = project({ 'lib.js': COMMON, 'main.js': USE }, { tools: true });
  const words = [...flags.split(' '), 'node', 'main.js'];
  const [alone, measured] = [box.exec('c8', words), box.measure(['c8', ...words])];
  expect(alone.stdout).toContain('lib.js');
  expect(measured.stdout).toContain(alone.stdout);
  expect([alone.status, measured.status]).toEqual([status, status]);
  expect(measured.files['lib.js'].functions).toEqual({ sign: 1, never: 0 });
});

test('a file that would be printed anew runs as it is, and is named as unmeasured', () => {
  const box = project({ 'lib.js': COMMON, 'main.js': USE });
  const { alone, measured } = bothWays(box, ['main.js'], ['--engine', 'istanbul', '--lines', '0']);
  expect(measured.scripts).toEqual(alone.scripts);
  expect(measured.stderr).toMatch(/lib\.js.* V8's coverage/s);
  expect(measured.status).toBe(2);
});

test('a file that dascov compiles is not taken for covered', () => {
  const box = project({ 'lib.ts': `enum Unused { A }\n${MODULE}`, 'main.js': `require('./lib.ts').sign(2);` });
  const { measured } = bothWays(box, ['main.js']);
  expect(measured.scripts['lib.ts']).toEqual([[`: 0-${box.read('lib.ts').length}=0`]]);
  expect(measured.stderr).toMatch(/lib\.ts: dascov compiled it/);
  expect(measured.files['lib.ts'].functions.sign).toBe(1);
});

test('c8 around Jest is told that its figures are off', () => {
  const box = project({ 'lib.js': COMMON, 'a.test.js': `test('a', () => { ${USE} });` }, { tools: true });
  const { status, stderr, files } = box.measure('c8 jest');
  expect([status, files['lib.js'].functions.sign]).toEqual([0, 1]);
  expect(stderr).toContain('the figures of c8 or the like are off');
});

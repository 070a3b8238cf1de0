// Mutates two published projects, and checks that `affected` names every test file that then fails.
// BENCH_MUTATIONS and BENCH_SEED choose the mutations. Each one's result goes to standard error.

import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { buildPackages, monorepoFiles } from './built-monorepo.js';
import { chooseMutations } from './mutations.js';
import { check, table, timeNode } from './timing.js';
import { dascovBin, peers, workspace } from './workspace.js';

const COUNT = Number(process.env.BENCH_MUTATIONS ?? 100);
const SEED = Number(process.env.BENCH_SEED ?? 1);
const RESULTS = 'results.json';

// Each runs in one process, so that killing it leaves no endless loop behind.
const JEST = [join(peers, 'jest/bin/jest.js'), '--runInBand', '--json', `--outputFile=${RESULTS}`];
const VITEST = [
  join(peers, 'vitest/vitest.mjs'),
  '--run',
  '--pool=threads',
  '--reporter=json',
  `--outputFile=${RESULTS}`,
];

const IS_EQUAL = 'apollo-utilities/src/util/__tests__/isEqual.ts';
// Node.js cannot load the `.mjs` files of graphql 14.
const VITEST_CONFIG = `export default {
  resolve: { alias: [{ find: /^(graphql\\/language\\/\\w+)$/, replacement: '$1.js' }] },
  test: { globals: true, include: ['**/__tests__/*.ts'] },
};`;

const PROJECTS = {
  'css-to-react-native': {
    runner: 'Jest',
    all: JEST,
    related: (path) => [...JEST, '--passWithNoTests', '--findRelatedTests', path],
    files: {
      'jest.config.json': JSON.stringify({ cacheDirectory: '<rootDir>/node_modules/.cache/jest' }),
      'babel.config.json': JSON.stringify({ plugins: ['@babel/plugin-transform-modules-commonjs'] }),
    },
  },
  // Its tests were written for Jest, and run under Vitest with one repair.
  'apollo-utilities': {
    runner: 'Vitest',
    all: VITEST,
    related: (path) => [...VITEST, 'related', path, '--passWithNoTests'],
    files: {
      'vitest.config.mjs': VITEST_CONFIG,
      // It assigns to constants, which passes only when compiled to ES5.
      [IS_EQUAL]: readFileSync(join(peers, IS_EQUAL), 'utf8').replaceAll('const object', 'let object'),
    },
  },
  // Both of them, each with its tests on its source and again on its bundle. All mutations are outside functions.
  'built monorepo': {
    runner: 'Vitest',
    all: VITEST,
    packages: ['css-to-react-native', 'apollo-utilities'],
    build: buildPackages,
    every: 1,
    related: (path) => [...VITEST, 'related', path, '--passWithNoTests'],
    get files() {
      return monorepoFiles(this.packages, PROJECTS['apollo-utilities'].files);
    },
  },
};

/** The test files that ran, and those that failed. A run that is killed has neither. */
function runTests(args, { dir, env }, timeout) {
  const output = join(dir, RESULTS);
  rmSync(output, { force: true });
  const { status } = spawnSync(process.execPath, args, {
    cwd: dir,
    env,
    stdio: 'ignore',
    timeout,
    killSignal: 'SIGKILL',
  });
  const results = status !== null && existsSync(output) ? JSON.parse(readFileSync(output, 'utf8')).testResults : [];
  const paths = (some) => some.map(({ name }) => relative(dir, name));
  return {
    passed: status === 0,
    ran: paths(results),
    failed: paths(results.filter((each) => each.status === 'failed')),
  };
}

/** A run that hangs or crashes blames no file, so each then runs alone, and fails if it hangs. */
function failingFiles({ all }, place, testFiles, timeout) {
  const { passed, failed } = runTests(all, place, timeout);
  if (passed || failed.length > 0) return { failed, cutShort: false };
  return { failed: testFiles.filter((file) => !runTests([...all, file], place, timeout / 2).passed), cutShort: true };
}

function readSources(dir, folder) {
  const paths = readdirSync(join(dir, folder), { recursive: true })
    .filter((path) => /\.[jt]s$/.test(path) && !path.includes('__tests__'))
    .map((path) => `${folder}/${path}`);
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(dir, path), 'utf8')]));
}

function record(project, place) {
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', ...args], { cwd: place.dir });
  project.build?.(place);
  git('init', '-q', '-b', 'main');
  git('add', '.');
  git('commit', '-qm', 'As published');
  const start = performance.now();
  const { passed, ran } = runTests(project.all, place);
  const timeout = 2 * Math.ceil(Math.max(10_000, 2 * (performance.now() - start)));
  check(passed && ran.length >= 10, `the unchanged suite ${passed ? `has ${ran.length} test files` : 'fails'}`);
  timeNode([dascovBin, 'run', '--per-test', '--', 'node', ...project.all], place);
  return { testFiles: ran, timeout };
}

function tryMutations(name, project, place) {
  const { testFiles, timeout } = record(project, place);
  const sources = Object.assign(
    {},
    ...(project.packages ?? [name]).map((each) => readSources(place.dir, `${each}/src`)),
  );
  const related = new Map();
  const trials = chooseMutations(sources, COUNT, SEED, project.every).map(({ path, line, kind, inside, text }, i) => {
    if (!related.has(path)) {
      project.build?.(place);
      const { passed, ran } = runTests(project.related(path), place);
      check(passed, `${project.runner} could not run the tests related to ${path}`);
      related.set(path, ran);
    }
    writeFileSync(join(place.dir, path), text);
    project.build?.(place);
    const named = timeNode([dascovBin, 'affected', '--since', 'main'], place).stdout.split('\n').filter(Boolean);
    const { failed, cutShort } = failingFiles(project, place, testFiles, timeout);
    writeFileSync(join(place.dir, path), sources[path]);
    const missed = failed.filter((file) => !named.includes(file));
    console.error(
      `${i + 1}. ${path}:${line}, ${kind} ${inside ? 'inside' : 'outside'} a function: ${failed.length} failed` +
        `${cutShort ? ' (hung or crashed)' : ''}, ${named.length} named, ${related.get(path).length} related` +
        missed.map((file) => `, MISSED ${file}`).join(''),
    );
    return { failed, missed, named, related: related.get(path) };
  });
  return { testFiles, trials };
}

const row = table('Affected tests', [
  'Project',
  'Test files',
  'Mutations',
  'That failed a test',
  'Misses',
  'Files that failed',
  'Selected by dascov',
  "Selected by the runner's imports",
]);

for (const [name, project] of Object.entries(PROJECTS).filter(([name]) =>
  name.includes(process.env.BENCH_ONLY ?? ''),
)) {
  const files = { ...project.files, '.gitignore': `node_modules\ndist\n.peak\n${RESULTS}\n` };
  const place = workspace({ copies: (project.packages ?? [name]).map((each) => `${each}/src`), files });
  try {
    const { testFiles, trials } = tryMutations(name, project, place);
    const total = (key) => trials.reduce((sum, trial) => sum + trial[key].length, 0);
    const share = (key) => `${((100 * total(key)) / trials.length / testFiles.length).toFixed(1)}%`;
    check(total('failed') > 0, `no mutation of ${name} failed a test`);
    row(
      `${name}, ${project.runner}`,
      testFiles.length,
      trials.length,
      trials.filter(({ failed }) => failed.length > 0).length,
      total('missed'),
      ...['failed', 'named', 'related'].map(share),
    );
    if (total('missed') > 0) process.exitCode = 1;
  } finally {
    place.remove();
  }
}

// The folders, sources and tests of a generated project. Every path here starts at the top of its repository.
import { posix } from 'node:path';
import { transformSync } from 'esbuild';
import { importLine, PROGRAMS, sourceText, specifier, testText, WITHOUT_CODE } from './modules.js';

const { basename, dirname, join } = posix;

const FOLDERS = {
  usual: ['src', 'src', 'src', 'src/util', 'src/util', 'lib', '.', 'src-old'],
  awkward: [
    'src/(group)',
    'src/[slug]',
    'src/[...rest]',
    'src/my files',
    'src/{a,b}',
    'src/café',
    'src/a+b',
    'src/@ui',
  ],
  hidden: ['.hidden', 'src/.generated'],
  'of tests': ['test', 'tests', 'test/support', 'src/__tests__', 'src/__mocks__', 'src/__fixtures__', 'cypress'],
  'of output and tools': ['dist', 'build', 'scripts', 'vendor', 'src/coverage'],
};
const NAMES = ['cart', 'price', 'user', 'view', 'index', 'math', 'page', 'store'];
const SPECIAL_NAMES = ['webpack.config', 'button.stories', 'test-utils', 'ab-test', 'sort.bench', '.eslintrc', 'a.min'];

const WEIGHTS_OF_PROGRAMS = {
  'all covered': 6,
  'an unused function': 9,
  branches: 7,
  'a class': 8,
  'an ignored statement': 3,
  'an ignored side of an if': 1,
};

function drawKind(random, hasTypes) {
  const withoutCode = Object.keys(WITHOUT_CODE).filter((kind) => hasTypes || kind !== 'types alone');
  return random.choose('source', {
    ...WEIGHTS_OF_PROGRAMS,
    ...Object.fromEntries(withoutCode.map((kind) => [kind, 1])),
  });
}

function drawSource(random, tree, folder) {
  const kind = drawKind(random, tree.hasTypes);
  const name = random.draws('file name with a meaning', 0.12) ? random.pick(SPECIAL_NAMES) : random.pick(NAMES);
  const others = tree.syntax === 'commonjs' ? ['.cjs', '.jsx'] : tree.runner === 'jest' ? ['.jsx'] : ['.mjs', '.jsx'];
  const usual = tree.hasTypes ? ['.ts', '.ts', '.ts', '.js', '.tsx'] : ['.js'];
  const extension = WITHOUT_CODE[kind]?.extension ?? random.pick(random.chance(0.15) ? others : usual);
  return { kind, path: join(folder, name + extension) };
}

function drawSources(random, tree, home) {
  const weights = { usual: 9, awkward: 4, hidden: 1, 'of tests': 3, 'of output and tools': 2 };
  const first = { kind: random.choose('source', WEIGHTS_OF_PROGRAMS), path: join(home, 'src/main.js') };
  const others = random.several(4, tree.homes.length > 1 ? 5 : 8, () =>
    drawSource(random, tree, join(home, random.pick(FOLDERS[random.choose('folder', weights)]))),
  );
  return [first, ...others].map((source) => ({ ...source, home }));
}

/** One source beside the runner's root. A folder's name may start with the root's. */
function drawOutside(random, { root }) {
  if (root === '.' || !random.draws('source outside the root', 0.7)) return [];
  const folder = random.pick([join(root, '../shared'), `${root}-extra`, 'common']);
  return [{ kind: random.choose('source', WEIGHTS_OF_PROGRAMS), path: join(folder, 'outside.js'), isOutside: true }];
}

function drawTest(random, tree, home, name) {
  const canLoad = ({ kind }) => kind !== 'Markdown' && kind !== 'declarations';
  const loaded = tree.sources
    .filter(canLoad)
    .filter((source) => random.chance(source.home === home || source.isOutside ? 0.6 : 0.15));
  const folder = random.pick(['test', 'src', 'src/__tests__', '.']);
  return { home, loaded, path: join(home, folder, `${name}.${random.pick(['test', 'test', 'spec'])}.js`) };
}

/** A test mocks one of its sources, by a file in `__mocks__` or automatically. */
function addMock(random, tree) {
  const test = random.pick(tree.tests);
  test.mocked = test.loaded.find(({ kind, path }) => kind in PROGRAMS && !path.includes('__mocks__'));
  if (!test.mocked || !random.draws('mock in __mocks__', 0.7)) return;
  const { path } = test.mocked;
  const mock = { kind: 'an unused function', path: join(dirname(path), '__mocks__', basename(path)) };
  tree.files[mock.path] = sourceText(tree.syntax, mock);
}

/**
 * `root` is the runner's root, and `cwd` the folder in which the command starts.
 * `homes` are the folders that have sources and tests: the root, or one for each of the runner's projects.
 */
export function drawTree(random, runner) {
  const place = random.choose('root', { 'the current folder': 6, 'below the current folder': 2, 'a package': 2 });
  const root = place === 'the current folder' ? '.' : random.pick(['apps/web', 'apps/web', 'apps/my (app)']);
  const projects = random.choose('projects', { none: 7, 'in folders': 2, 'with one root': 1 });
  const hasTypes = random.draws('TypeScript', 0.25);
  const tree = {
    runner,
    root,
    cwd: place === 'a package' ? root : '.',
    projects,
    homes: projects === 'in folders' ? ['a', 'b'].map((name) => join(root, 'packages', name)) : [root],
    hasTypes,
    syntax: runner === 'vitest' || hasTypes ? 'module' : 'commonjs',
    files: {},
    runInGlobalSetup: [],
  };
  const sources = [...tree.homes.flatMap((home) => drawSources(random, tree, home)), ...drawOutside(random, tree)];
  tree.sources = sources.filter(({ path }, i) => sources.findIndex((other) => other.path === path) === i);
  const programs = tree.sources.filter(({ kind }) => kind in PROGRAMS);
  for (const [i, source] of programs.slice(0, -1).entries())
    if (random.chance(0.15)) source.dependency = programs[i + 1].path;

  tree.tests = ['a', 'b'].map((name, i) => drawTest(random, tree, tree.homes[i] ?? root, name));
  if (random.draws('mock', 0.15)) addMock(random, tree);
  if (random.draws('failing test', 0.03)) tree.tests[1].fails = true;

  for (const source of tree.sources) tree.files[source.path] = sourceText(tree.syntax, source);
  if (random.draws('an ignored file', 0.06)) {
    const { path } = random.pick(programs);
    tree.files[path] = `/* istanbul ignore file -- @preserve */\n${tree.files[path]}`;
  }
  for (const test of tree.tests) tree.files[test.path] = testText(tree.syntax, runner, test);
  for (const folder of ['.', root, ...tree.homes]) tree.files[join(folder, 'package.json')] = '{}\n';
  return tree;
}

/** Makes one test load a compiled copy of a new source, which has a source map that leads back to that. */
export function addCompiled(random, tree) {
  const test = random.pick(tree.tests);
  const source = {
    kind: 'an unused function',
    path: join(test.home, random.pick(['src', 'src/util', 'lib']), 'built.js'),
  };
  const compiled = { kind: source.kind, path: join(test.home, random.pick(['dist', 'out', 'src/out']), 'built.js') };
  tree.files[source.path] = sourceText(tree.syntax, source);
  const sourcefile = specifier(compiled.path, source.path);
  tree.files[compiled.path] = transformSync(tree.files[source.path], { sourcefile, sourcemap: 'inline' }).code;
  test.loaded.push(compiled);
  tree.files[test.path] = testText(tree.syntax, tree.runner, test);
  return source.path;
}

function withDependencies(tree, path) {
  const { dependency } = tree.sources.find((source) => source.path === path);
  return [path, ...(dependency ? withDependencies(tree, dependency) : [])];
}

/** Writes a file that the runner loads before the tests, and that may call a source. Returns its path. */
export function addSetupFile(random, tree, home, name) {
  const path = join(home, random.pick(['.', 'test', 'src', 'config']), `${name}.js`);
  const main = join(home, 'src/main.js');
  const load = `${importLine(tree.syntax, 'main', path, main)}main.used(2);\n`;
  const callsSource = random.draws('a setup file calls a source', 0.3);
  if (callsSource && name.startsWith('global')) tree.runInGlobalSetup.push(...withDependencies(tree, main));
  const end = tree.syntax === 'commonjs' ? 'module.exports = setUp;\n' : 'export default setUp;\n';
  tree.files[path] = `${callsSource ? load : ''}function setUp() {\n  process.env.READY = 'yes';\n}\n${end}`;
  return path;
}

/** The files that a branch changes: some in a commit, and some after it. */
export function drawHistory(random, tree) {
  const paths = [...tree.sources, ...tree.tests, ...tree.tests.flatMap(({ loaded }) => loaded)].map(({ path }) => path);
  const some = (fewest) => random.several(fewest, 4, () => random.pick(paths));
  return { committed: some(2), uncommitted: random.chance(0.1) ? [] : some(2) };
}

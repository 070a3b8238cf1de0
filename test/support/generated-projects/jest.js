// A configuration and a command line for Jest.
import { posix } from 'node:path';
import { drawGlob, drawLimits, drawPath, drawPathToDrop, drawWideGlob, TOP } from './patterns.js';
import { addSetupFile, drawHistory } from './tree.js';

const { basename, dirname, join, relative } = posix;

function drawCollectCoverageFrom(random, tree, from) {
  const prefixed = (glob) => (random.draws('<rootDir> in a glob', 0.15) ? `<rootDir>/${glob}` : glob);
  const narrow = () => prefixed(drawGlob(random, drawPathToDrop(random, tree, from)));
  const negations = random.draws('negation', 0.55) ? random.several(1, 2, () => `!${narrow()}`) : [];
  if (negations.length > 0 && random.draws('negations alone', 0.12)) return negations;
  const wide = prefixed(drawWideGlob(random, tree));
  if (negations.length > 0 && random.draws('negation first', 0.1)) return [...negations, wide];
  return [wide, ...negations, ...random.several(0, 1, narrow)];
}

function drawIgnorePatterns(random, tree, from) {
  const pattern = () => {
    const path = drawPathToDrop(random, tree, from);
    const escaped = (text) => text.replace(/[.+()[\]{}]/g, '\\$&');
    const folder = escaped(dirname(path) === '.' ? 'lib' : dirname(path));
    return random.pick([`<rootDir>/${folder}/`, `/${basename(folder)}/`, basename(path), `${escaped(path)}$`]);
  };
  return [...(random.chance(0.6) ? ['/node_modules/'] : []), ...random.several(1, 2, pattern)];
}

/** The paths of groups start from the current folder, whatever the root is. */
function drawThresholds(random, tree) {
  const group = () => {
    const path = drawPath(random, tree, tree.cwd);
    const form = random.choose('group', { file: 3, folder: 4, prefix: 1, absolute: 1, glob: 5, 'of nothing': 1 });
    if (form === 'file') return random.pick([path, `./${path}`]);
    if (form === 'folder') return `./${dirname(path)}${random.pick(['', '/'])}`;
    if (form === 'prefix') return `./${path.slice(0, -4)}`;
    if (form === 'absolute') return join(TOP, tree.cwd, dirname(path));
    return form === 'glob' ? drawGlob(random, path) : random.pick(['./src/gone/', './src/gone/*.js']);
  };
  const groups = random.draws('thresholds of groups', 0.45) ? random.several(1, 2, group) : [];
  const hasGlobal = groups.length === 0 || random.chance(0.6);
  return Object.fromEntries(
    [...(hasGlobal ? ['global'] : []), ...groups].map((name) => [name, drawLimits(random, tree)]),
  );
}

/** Babel costs most of a run, so only TypeScript and a few other projects have it. */
function drawTransform(random, tree) {
  const babel = { presets: ['@babel/preset-typescript'], plugins: ['@babel/plugin-transform-modules-commonjs'] };
  if (tree.hasTypes) return { transform: { '\\.[jt]sx?$': ['babel-jest', babel] } };
  return random.draws('the default transform', 0.1) ? {} : { transform: {} };
}

/** The settings that each project has for itself. `tests` is a glob for the start of its test files' names. */
function drawProject(random, tree, home, tests = '*') {
  const project = drawTransform(random, tree);
  // By default, every file in __tests__ is a test.
  const hasHelpers = Object.keys(tree.files).some((path) => /__tests__\/(?![ab]\.(?:test|spec)\.js)/.test(path));
  if (tests === '*' && random.draws('testRegex', 0.15)) project.testRegex = '\\.(test|spec)\\.js$';
  else if (tests !== '*' || hasHelpers || random.chance(0.2)) project.testMatch = [`**/${tests}.(test|spec).js`];

  if (random.draws('coveragePathIgnorePatterns', 0.3))
    project.coveragePathIgnorePatterns = drawIgnorePatterns(random, tree, home);
  if (random.draws('forceCoverageMatch', 0.12))
    project.forceCoverageMatch = [random.pick(['**/a.*.js', '**/__mocks__/*', '**/main.js', '**/*.js', '**/util/**'])];
  if (random.draws('roots', 0.15)) {
    const isThere = (folder) => Object.keys(tree.files).some((path) => path.startsWith(`${join(home, folder)}/`));
    const outside = tree.sources.filter(({ isOutside }) => isOutside).map(({ path }) => relative(home, dirname(path)));
    project.roots = [...random.pick([['src', 'test'], ['.']]), ...outside].filter((to) => to === '.' || isThere(to));
    project.roots = project.roots.map((folder) => `<rootDir>/${folder}`);
  }
  if (random.draws('testPathIgnorePatterns', 0.07)) project.testPathIgnorePatterns = ['/b\\.(test|spec)\\.js$'];
  if (random.draws('modulePathIgnorePatterns', 0.1))
    project.modulePathIgnorePatterns = [random.pick(['<rootDir>/dist', '<rootDir>/lib', '/util/'])];
  if (random.draws('moduleFileExtensions', 0.07)) project.moduleFileExtensions = ['js', 'json', 'ts'];
  for (const option of ['setupFiles', 'setupFilesAfterEnv', 'globalSetup', 'globalTeardown']) {
    if (!random.draws(option, 0.09)) continue;
    const path = `<rootDir>/${relative(home, addSetupFile(random, tree, home, option))}`;
    project[option] = option.startsWith('global') ? path : [path];
  }
  return project;
}

function drawProjects(random, tree) {
  if (tree.projects === 'none') return drawProject(random, tree, tree.root);
  const hasFolders = tree.projects === 'in folders';
  const projects = ['a', 'b'].map((name, i) => {
    const home = tree.homes[i] ?? tree.root;
    const project = { displayName: name, ...drawProject(random, tree, home, hasFolders ? '*' : name) };
    if (random.draws('collectCoverageFrom in a project', 0.2))
      project.collectCoverageFrom = drawCollectCoverageFrom(random, tree, home);
    return project;
  });
  if (!hasFolders || random.chance(0.5))
    return { projects: projects.map((each, i) => ({ ...each, rootDir: join(TOP, tree.homes[i] ?? tree.root) })) };
  for (const [i, home] of tree.homes.entries()) tree.files[join(home, 'jest.config.js')] = configText(projects[i]);
  random.drawn.add('projects with their own configuration');
  return { projects: ['<rootDir>/packages/*'] };
}

function drawCoverage(random, tree) {
  const coverage = {};
  if (random.draws('collectCoverageFrom', 0.6))
    coverage.collectCoverageFrom = drawCollectCoverageFrom(random, tree, tree.root);
  if (!coverage.collectCoverageFrom || random.chance(0.9)) {
    random.drawn.add('coverageThreshold');
    coverage.coverageThreshold = drawThresholds(random, tree);
  }
  if (random.draws('collectCoverage', 0.08)) coverage.collectCoverage = true;
  if (random.draws('coverageProvider', 0.05)) coverage.coverageProvider = 'babel';
  if (random.draws('coverageReporters', 0.1))
    coverage.coverageReporters = ['text-summary', ['json', { file: 'a.json' }]];
  if (random.draws('coverageDirectory', 0.05)) coverage.coverageDirectory = '<rootDir>/reports';
  return coverage;
}

/** Takes some settings out of `config`, and gives them as flags. */
function moveToFlags(random, config) {
  const flags = [];
  for (const option of ['collectCoverageFrom', 'coveragePathIgnorePatterns', 'coverageThreshold']) {
    if (!config[option] || !random.draws(`--${option}`, 0.15)) continue;
    const values = Array.isArray(config[option]) ? config[option] : [JSON.stringify(config[option])];
    flags.push(...values.map((value) => `--${option}=${value}`));
    delete config[option];
  }
  return flags;
}

function drawSelection(random, tree) {
  const test = relative(tree.cwd, random.pick(tree.tests).path);
  const selections = {
    whole: [],
    "a test's name": ['-t', random.pick(['first', 'second', 'none'])],
    "a test's path": [basename(test)],
    '--runTestsByPath': ['--runTestsByPath', test],
    '--changedSince': ['--changedSince=main'],
    '--onlyChanged': ['--onlyChanged'],
    '--lastCommit': ['--lastCommit'],
    '--findRelatedTests': ['--findRelatedTests', ...random.several(1, 2, () => drawPath(random, tree, tree.cwd))],
    '--shard': [`--shard=${random.pick(['1/2', '2/2', '3/3'])}`],
    'no test found': ['no-such-test', ...(random.chance(0.6) ? ['--passWithNoTests'] : [])],
    '--selectProjects': [`--selectProjects=${random.pick(['a', 'b'])}`],
    '--ignoreProjects': ['--ignoreProjects=a'],
  };
  const ofProjects = tree.projects === 'none' ? 0 : 1;
  const run = random.choose('run', {
    ...Object.fromEntries(Object.keys(selections).map((name) => [name, 1])),
    whole: 14,
    '--changedSince': 2,
    '--onlyChanged': 2,
    '--findRelatedTests': 2,
    '--selectProjects': 7 * ofProjects,
    '--ignoreProjects': 2 * ofProjects,
  });
  return { args: selections[run], history: /changed|commit/i.test(run) ? drawHistory(random, tree) : undefined };
}

const configText = (config) => `module.exports = ${JSON.stringify(config, null, 2)};\n`;

/** Writes the configuration, and returns the flags that lead Jest to it. */
function placeConfig(random, tree, config) {
  const place = random.choose('configuration', { 'jest.config.js': 6, 'package.json': 2, 'apart, with rootDir': 2 });
  const paths = { 'apart, with rootDir': join(tree.cwd, 'config/jest.js') };
  const path = paths[place] ?? join(tree.root, place);
  if (place === 'package.json') tree.files[path] = JSON.stringify({ jest: config }, null, 2);
  else
    tree.files[path] = configText({ ...config, ...(paths[place] && { rootDir: relative(dirname(path), tree.root) }) });
  return dirname(path) === tree.cwd ? [] : [`--config=${relative(tree.cwd, path)}`];
}

/** Adds the configuration to the tree's files. */
export function drawJest(random, tree) {
  const config = { ...drawProjects(random.part('projects'), tree), ...drawCoverage(random.part('coverage'), tree) };
  const flags = moveToFlags(random.part('flags'), config);
  const { args, history } = drawSelection(random.part('selection'), tree);
  const configFlags = placeConfig(random.part('place'), tree, config);
  return { args: [...args, '--runInBand', '--no-watchman', ...configFlags, ...flags], history };
}

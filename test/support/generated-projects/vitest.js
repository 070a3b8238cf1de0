// A configuration and a command line for Vitest.
import { posix } from 'node:path';
import { drawGlob, drawLimits, drawPath, drawPathToDrop, drawWideGlob, TOP } from './patterns.js';
import { addCompiled, addSetupFile, drawHistory } from './tree.js';

const { basename, dirname, join, relative } = posix;

function drawFileOptions(random, tree, major) {
  const narrow = () => {
    const path = drawPathToDrop(random, tree, tree.root);
    return random.draws('absolute glob', 0.05) ? join(TOP, tree.root, dirname(path), '**') : drawGlob(random, path);
  };
  const negations = (option) => (random.draws(`negation in ${option}`, 0.12) ? [`!${narrow()}`] : []);
  const options = {};
  if (random.draws('include', 0.6))
    options.include = [drawWideGlob(random, tree), ...random.several(0, 1, narrow), ...negations('include')];
  if (random.draws('exclude', 0.4)) options.exclude = [...random.several(0, 2, narrow), ...negations('exclude')];
  // Version 4 has dropped these two, but many projects still have them.
  if (random.draws('all', major === 3 ? 0.35 : 0.05)) options.all = random.chance(0.4);
  if (random.draws('extension', major === 3 ? 0.15 : 0.03))
    options.extension = random.pick([['.js'], ['.ts', '.tsx'], ['.js', '.jsx', '.json'], '.js']);
  if (random.draws('allowExternal', tree.root === '.' ? 0.05 : 0.5)) options.allowExternal = true;
  if (random.draws('excludeAfterRemap', 0.1)) options.excludeAfterRemap = true;
  if (random.draws('ignoreClassMethods', 0.15))
    options.ignoreClassMethods = [random.pick(['render', 'render', 'size'])];
  if (random.draws('cleanOnRerun', 0.15)) options.cleanOnRerun = false;
  if (major > 3 && random.draws('changed', 0.08)) options.changed = random.pick([true, 'main']);
  return options;
}

/** Before version 5, `perFile` is a switch for all thresholds. From then on each has its own, which may hold limits. */
function drawThresholds(random, tree, major) {
  const limits = (perFile) => ({
    ...(random.draws('thresholds.100', 0.05) ? { 100: true } : drawLimits(random, tree)),
    ...(random.draws(perFile, 0.15) && {
      perFile: major >= 5 && random.draws('perFile with limits', 0.5) ? drawLimits(random, tree) : true,
    }),
  });
  const glob = () =>
    random.draws('group of nothing', 0.1) ? 'src/gone/**' : drawGlob(random, drawPath(random, tree, tree.root));
  const globs = random.draws('thresholds of globs', 0.5) ? random.several(1, 2, glob) : [];
  return {
    ...((globs.length === 0 || random.chance(0.8)) && limits('perFile')),
    ...Object.fromEntries(globs.map((name) => [name, limits('perFile of a glob')])),
    ...(random.draws('autoUpdate', 0.04) && { autoUpdate: true }),
  };
}

/** None of these should change a figure or a verdict. */
function drawReportOptions(random) {
  const options = {
    reporter: ['text-summary', ['json', { file: 'a.json' }]],
    reportsDirectory: './reports',
    reportOnFailure: true,
    skipFull: true,
    clean: false,
    watermarks: { lines: [10, 20] },
    processingConcurrency: 1,
  };
  return Object.fromEntries(Object.entries(options).filter(([name]) => random.draws(name, 0.06)));
}

function drawCoverage(random, tree, major) {
  const coverage = drawFileOptions(random.part('files'), tree, major);
  if (!(coverage.include || coverage.exclude) || random.chance(0.9)) {
    random.drawn.add('thresholds');
    coverage.thresholds = drawThresholds(random.part('thresholds'), tree, major);
  }
  if (random.draws('enabled', 0.08)) Object.assign(coverage, { enabled: true, provider: 'istanbul' });
  else if (random.draws('provider', 0.3)) coverage.provider = random.pick(['istanbul', 'v8']);
  return { ...coverage, ...drawReportOptions(random.part('reports')) };
}

/** The settings that each project has for itself. */
function drawProject(random, tree, home) {
  const project = { pool: random.choose('pool', { threads: 9, forks: 1 }) };
  if (random.draws('test.include', 0.15))
    project.include = [random.pick(['**/*.{test,spec}.js', '**/[ab].@(test|spec).js'])];
  if (random.draws('test.exclude', 0.07)) project.exclude = ['**/node_modules/**', '**/b.{test,spec}.js'];
  for (const option of ['setupFiles', 'globalSetup'])
    if (random.draws(option, 0.13)) project[option] = [`./${relative(home, addSetupFile(random, tree, home, option))}`];
  if (random.draws('includeSource', 0.06)) {
    project.includeSource = ['src/main.js'];
    const test = "if (import.meta.vitest) {\n  import.meta.vitest.test('first', () => {\n    used(1);\n  });\n}\n";
    if (!tree.files[join(home, 'src/main.js')].endsWith(test)) tree.files[join(home, 'src/main.js')] += test;
  }
  return project;
}

const configText = (config) => `export default ${JSON.stringify(config, null, 2)};\n`;

function drawProjects(random, tree) {
  if (tree.projects === 'none') return drawProject(random, tree, tree.root);
  const tests = ['a', 'b'].map((name, i) => ({ name, ...drawProject(random, tree, tree.homes[i] ?? tree.root) }));
  const inline = (test) => ({ test, ...(random.draws('extends', 0.4) && { extends: true }) });
  if (tree.projects === 'with one root')
    return { projects: tests.map((test) => inline({ ...test, include: [`**/${test.name}.{test,spec}.js`] })) };
  if (random.chance(0.5))
    return { projects: tests.map((test, i) => inline({ ...test, root: join(TOP, tree.homes[i]) })) };
  random.drawn.add('projects with their own configuration');
  for (const [i, test] of tests.entries()) {
    // Vitest reads coverage settings from the root alone.
    if (random.draws('coverage in a project', 0.3)) test.coverage = { include: ['lib/**'], thresholds: { lines: 99 } };
    tree.files[join(tree.homes[i], 'vitest.config.mjs')] = configText({ test });
  }
  return { projects: ['packages/*'] };
}

/** Takes some settings out of `coverage`, and gives them as flags. */
function moveToFlags(random, coverage) {
  const move = (owner, prefix, names) =>
    names.flatMap((name) => {
      const values = [owner?.[name] ?? []].flat();
      if (values.length === 0 || typeof values[0] === 'object' || !random.draws(`${prefix}${name}`, 0.15)) return [];
      delete owner[name];
      return values.map((value) => (value === true ? `${prefix}${name}` : `${prefix}${name}=${value}`));
    });
  return [
    ...move(coverage, '--coverage.', ['include', 'exclude', 'all', 'allowExternal', 'cleanOnRerun', 'changed']),
    ...move(coverage.thresholds, '--coverage.thresholds.', ['lines', 'functions', 'branches', '100', 'perFile']),
  ];
}

function drawSelection(random, tree) {
  const selections = {
    whole: ['run'],
    "a test's name": ['run', '-t', random.pick(['first', 'second', 'none'])],
    "a test's path": ['run', basename(random.pick(tree.tests).path)],
    '--changed': ['run', '--changed'],
    '--changed main': ['run', '--changed=main'],
    related: ['related', ...random.several(1, 2, () => drawPath(random, tree, tree.root)), '--run'],
    '--shard': ['run', `--shard=${random.pick(['1/2', '2/2'])}`, '--passWithNoTests'],
    '--dir': ['run', `--dir=${join(TOP, tree.homes[0], 'src')}`],
    'no test found': ['run', 'no-such-test', ...(random.chance(0.6) ? ['--passWithNoTests'] : [])],
    '--project': ['run', `--project=${random.pick(['a', 'b', '!a', '*'])}`],
  };
  const run = random.choose('run', {
    ...Object.fromEntries(Object.keys(selections).map((name) => [name, 1])),
    whole: 14,
    "a test's path": 2,
    '--changed': 2,
    '--changed main': 2,
    related: 2,
    '--project': tree.projects === 'none' ? 0 : 10,
  });
  return selections[run];
}

/** Adds the configuration to the tree's files. */
export function drawVitest(random, tree, major) {
  const coverage = drawCoverage(random.part('coverage'), tree, major);
  const compiling = random.part('compiled');
  if (compiling.draws('compiled code', coverage.excludeAfterRemap ? 0.7 : 0.04)) {
    const source = addCompiled(compiling, tree);
    if (compiling.chance(0.5)) coverage.exclude = [...(coverage.exclude ?? []), relative(tree.root, source)];
  }
  const args = drawSelection(random.part('selection'), tree);
  const needsHistory = coverage.changed || args.some((word) => word.startsWith('--changed'));
  const flags = moveToFlags(random.part('flags'), coverage);
  const test = { ...drawProjects(random.part('projects'), tree), coverage };
  const name = random.choose('configuration', { 'vitest.config.mjs': 7, 'vite.config.mjs': 2, 'unit.config.mjs': 1 });
  tree.files[join(tree.root, name)] = configText({ test });
  if (name === 'unit.config.mjs') flags.push(`--config=${join(TOP, tree.root, name)}`);
  if (tree.cwd !== tree.root) flags.push(`--root=${tree.root}`);
  return {
    args: [...args, '--maxWorkers=1', ...flags],
    history: needsHistory ? drawHistory(random.part('history'), tree) : undefined,
  };
}

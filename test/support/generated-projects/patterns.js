// The globs and thresholds that people write for a project's files.
import { posix } from 'node:path';

const { basename, dirname, extname, join, relative } = posix;

/** Stands for the absolute path of the project, until it is written to disk. */
export const TOP = '<top>';

/** Most often a source that a test loads, as a path from `from`. */
export function drawPath(random, tree, from) {
  const loaded = tree.tests.flatMap((test) => test.loaded);
  return relative(from, random.pick(loaded.length > 0 && random.chance(0.7) ? loaded : tree.sources).path);
}

/** A source to leave out. It is seldom right in `src`, since a pattern for its folder would then leave little. */
export function drawPathToDrop(random, tree, from) {
  const paths = random.several(3, 3, () => drawPath(random, tree, from));
  return paths.find((path) => !/^(?:src|\.)$/.test(basename(dirname(path)))) ?? paths[0];
}

/** A glob for the file at `path`, and perhaps others. Brackets in it may be escaped or not, as in real settings. */
export function drawGlob(random, path) {
  const isEscaped = /[()[\]{}]/.test(path) && random.draws('glob with escapes', 0.3);
  const written = (text) => (isEscaped ? text.replace(/[()[\]{}]/g, '\\$&') : text);
  const folder = written(dirname(path));
  const forms = {
    'a file': written(path),
    './file': `./${written(path)}`,
    'a folder': folder === '.' ? 'src' : folder,
    'folder/': folder === '.' ? 'src/' : `${folder}/`,
    'folder/*': join(folder, '*'),
    'folder/**': join(folder, '**'),
    './folder/**/*.js': `./${join(folder, `**/*${extname(path)}`)}`,
    '**/folder/**': folder === '.' ? '**/src/**' : `**/${basename(folder)}/**`,
    '**/file': `**/${basename(path)}`,
    'a name alone': basename(path),
    braces: join(folder, `{${basename(path)},other.js}`),
    extglob: join(folder, '!(index).@(js|ts)'),
  };
  const weights = Object.fromEntries(Object.keys(forms).map((form) => [form, form.includes('**') ? 3 : 1]));
  return forms[random.choose('glob', weights)];
}

/** A glob for most of a project's sources. */
export function drawWideGlob(random, tree) {
  const src =
    tree.projects === 'in folders'
      ? random.pick(['packages/*/src', 'packages/*/src', '**/src', '**/src', 'src'])
      : 'src';
  return random.pick([
    `${src}/**`,
    `${src}/**/*`,
    `${src}/**/*.js`,
    `${src}/**/*.{js,jsx,ts,tsx}`,
    `./${src}/**/*.[jt]s?(x)`,
    `{${src},lib}/**/*.{js,ts}`,
    '**/*.{js,cjs,mjs,ts}',
    '**/*.js',
    '**',
    src,
  ]);
}

/** Such that about half of the projects fail. Jest also fails a group without files, so its limits are lower. */
const RANGES = {
  jest: { percentages: [15, 70], misses: [3, 20] },
  vitest: { percentages: [45, 98], misses: [1, 7] },
};

/** Limits for one or two measures. */
export function drawLimits(random, { runner }) {
  const { percentages, misses } = RANGES[runner];
  const limit = () => {
    const form = random.choose('limit', { percentage: 14, fraction: 2, negative: 5, 100: 1, 0: 1 });
    if (form === 'percentage') return random.between(...percentages);
    if (form === 'fraction') return random.pick([33.33, 33.34, 66.66, 66.67]);
    return form === 'negative' ? -random.between(...misses) : Number(form);
  };
  const measures = random.several(1, 2, () => random.pick(['lines', 'lines', 'statements', 'functions', 'branches']));
  return Object.fromEntries(measures.map((measure) => [measure, limit()]));
}

import { expect, test } from 'vitest';
import { rewritePath, tidyPath } from '../../src/basics/paths.ts';
import { formatPercent } from '../../src/coverage/percent.ts';
import { scopeSelector, selector } from '../../src/coverage/selection.ts';

test.each([
  ['tests/', 'tests/a.js', true],
  ['tests/', 'src/tests/a.js', false],
  ['.\\tests\\', 'tests/a.js', true],
  ['test', 'testing/a.js', true],
  ['/work/tests', 'tests/a.js', true],
  ['app/[id]/', 'app/[id]/a.js', true],
  ['app/[id]/', 'app/i/a.js', false],
  ['**/*.gen.js', 'a/.b/c.gen.js', true],
  ['*.gen.js', 'a/c.gen.js', true],
  ['./*.gen.js', 'a/c.gen.js', false],
  ['packages/*/test', 'packages/a/test/b/c.js', true],
  ['**/work/**', 'src/a.js', false],
])('--exclude %s and the path %s: %s', (pattern, path, excluded) => {
  expect(selector({ root: '/work', include: [], exclude: [pattern] })(path, `/work/${path}`)).toBe(!excluded);
});

test.each([
  ['/node_modules/app/src/a.js', true],
  ['/node_modules/app/src/coverage/a.js', true],
  ['/node_modules/app/src/app.config.ts', true],
  ['/node_modules/app/src/latest.js', true],
  ['/tools/script.js', true],
  ['/node_modules/app-two/a.js', false],
  ['/node_modules/app/node_modules/b/a.js', false],
  ['/node_modules/app/src/a.spec.tsx', false],
  ['/node_modules/app/packages/a/test/b.js', false],
  ['/node_modules/app/test.js', false],
  ['/node_modules/app/vitest.config.mts', false],
  ['/node_modules/app/.mocharc.cjs', false],
])('a run in /node_modules/app measures %s: %s', (file, measured) => {
  const scope = { root: '/node_modules/app', scriptFolder: '/tools', include: [], exclude: [], defaultExcludes: true };
  expect(scopeSelector(scope)(file)).toBe(measured);
});

test.each([
  ['./a//b/../c.js', 'a/c.js'],
  ['e:\\src\\a.js', 'E:/src/a.js'],
  ['file:///home/a%20b.js', '/home/a b.js'],
  ['data:text/javascript,//x', 'data:text/javascript,//x'],
])('%s is spelled %s', (path, tidy) => {
  expect(tidyPath(path)).toBe(tidy);
});

test.each([
  ['/ci/build', '', '/ci/build/a.js', 'a.js'],
  ['/ci/build', '', '/ci/builder/a.js', '/ci/builder/a.js'],
  ['C:\\ci\\', 'web/', 'C:/ci/a.js', 'web/a.js'],
  ['', 'web', 'src/a.js', 'web/src/a.js'],
])('--rewrite %s=%s turns %s into %s', (from, to, path, rewritten) => {
  expect(rewritePath(path, [{ from, to }])).toBe(rewritten);
});

test.each([
  [1, 8, 0, '13%'],
  [999, 1000, 0, '99%'],
  [1, 1000, 0, '1%'],
  [0, 0, 0, '-'],
  [2, 3, 2, '66.67%'],
  [999_999, 1_000_000, 2, '99.99%'],
])('%i of %i with %i decimals shows as %s', (hit, found, decimals, shown) => {
  expect(formatPercent({ hit, found }, decimals)).toBe(shown);
});

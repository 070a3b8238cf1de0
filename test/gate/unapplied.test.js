// A run says which checks it has not made.
import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { posixTest, project } from '../support/project.js';

const CODE = 'exports.one = () => 1;\n';

test.each([
  ['nyc in its package.json', { 'package.json': '{"nyc":{"check-coverage":true,"lines":100}}' }, true],
  ['an .nycrc.yml', { 'package.json': '{}', '.nycrc.yml': 'check-coverage: true\n' }, true],
  ['settings without a gate', { 'package.json': '{"c8":{"all":true}}' }, false],
  ['a test script that applies them', { 'package.json': '{"scripts":{"test":"c8 mocha"},"c8":{"100":true}}' }, false],
])("a workspace's thresholds are named in a run above it: %s", (_, settings, isNamed) => {
  const files = Object.entries({ ...settings, 'src/a.js': CODE }).map(([path, text]) => [`packages/a/${path}`, text]);
  const { stderr } = project(Object.fromEntries(files)).dascov('run -- node packages/a/src/a.js');
  expect(stderr.includes('thresholds in the settings of packages/a do not apply')).toBe(isNamed);
});

test.each(['--lines 1', '--lines 1 --all'])(
  'a source that is named like a test is named under %s, with no change',
  (flags) => {
    const box = project({
      'src/index.js': `require('./openapi-spec.js');\n`,
      'src/openapi-spec.js': CODE,
      'src/helper-test.js': CODE,
    });
    const { status, stderr } = box.dascov(`run ${flags} -- node src/index.js`);
    expect([status, stderr]).toEqual([0, expect.stringContaining('offers it: src/openapi-spec.js.')]);
  },
);

test('sources in a folder or a workspace that is named test are named, and helpers are not', () => {
  const box = project({
    'src/cli.js': `require('./commands/test/run.js');\n`,
    'src/commands/test/run.js': `require('./steps.js');\n`,
    'src/commands/test/steps.js': CODE,
    'packages/a/test/helper.js': CODE,
    'packages/test/package.json': '{"main":"index.js"}',
    'packages/test/index.js': CODE,
    'packages/test/test/helper.js': CODE,
    'packages/test/index.test.js': `require('./index.js').one();\n`,
  });
  const { stderr } = box.dascov('run --lines 1 -- node src/cli.js');
  expect(stderr).toContain(': packages/test/index.js, src/commands/test/run.js, src/commands/test/steps.js.');
});

test('a workspace that a shared .c8rc includes only from its own folder is named', () => {
  const box = project({
    '.c8rc': '{"include":["src/**"]}',
    'src/a.js': `require('../packages/b/src/b.js');\n`,
    'packages/b/package.json': '{}',
    'packages/b/src/b.js': CODE,
    'packages/tools/package.json': '{}',
    'packages/tools/build.js': CODE,
  });
  const { status, stderr } = box.dascov('run --lines 100 -- node src/a.js');
  expect([status, stderr]).toEqual([0, expect.stringContaining('leaves out the sources of packages/b. ')]);
});

posixTest('a link to sources outside the root is named, and one inside it is not', () => {
  const box = project({ 'app/package.json': '{}', 'app/src/a.js': `require('./shared/b.js');\n`, 'shared/b.js': CODE });
  symlinkSync('../../shared', box.path('app/src/shared'));
  symlinkSync('src', box.path('app/lib'));
  const { stderr } = box.dascov('run --all --lines 100 -- node src/a.js', { cwd: 'app' });
  expect(stderr).toContain('outside the root, which are not measured: src/shared. ');
});

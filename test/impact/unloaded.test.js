// Files that a test depends on without loading them, and the commands that `affected` starts.

import { mkdirSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { recordable } from '../support/per-test.js';
import { posixTest } from '../support/project.js';

const IGNORED = { '.gitignore': 'node_modules\ndist\ntest-results\nran\nout.lcov\n' };
const importing = (line) => `import test from 'node:test';\n${line}\ntest('a', () => {});\n`;

posixTest('a const enum affects those it was inlined into, through a file of re-exports', () => {
  const level = (low) => ({
    'src/level.ts': `export const enum Level { Low = ${low} }\nexport const word = 'level';\n`,
  });
  const box = recordable({
    ...IGNORED,
    ...level(1),
    'package.json': '{"type":"module"}',
    'src/all.ts': `export { Level } from './level.js';\n`,
    'src/price.ts': `import {\n  Level, // it's inlined\n} from './all.js';\nexport const price = Level.Low;\n`,
    'src/typed.ts': `import type { Level } from './level.js';\nexport const same = (level: Level) => level;\n`,
    ...Object.fromEntries(
      ['level', 'price', 'typed'].map((name) => [`test/${name}.test.js`, importing(`import '../dist/${name}.js';`)]),
    ),
  });
  const compile =
    'tsc src/level.ts src/price.ts src/typed.ts --outDir dist --sourceMap --module nodenext --skipLibCheck --types node';
  expect(box.exec('sh', ['-c', compile]).status).toBe(0);
  box.record('node --test test/level.test.js test/price.test.js test/typed.test.js');
  expect(box.affected(level(2))).toEqual(['level', 'price']);
});

posixTest("a file that a bundler dissolved affects the tests of a workspace's build", () => {
  const box = recordable({
    ...IGNORED,
    'package.json': '{"type":"module"}',
    'lib/package.json': '{"name":"lib","type":"module","exports":{"import":"./dist/index.js"}}',
    'lib/src/index.js': `export * from './inner.js';\n`,
    'lib/src/inner.js': `export { one } from './one.js';\n`,
    'lib/src/one.js': 'export function one() {\n  return 1;\n}\n',
    'other/two.js': 'export const two = 2;\n',
    'test/source.test.js': importing(`import '../lib/src/index.js';`),
    'test/built.test.js': importing(`await import('lib');`),
    'test/other.test.js': importing(`import '../other/two.js';`),
  });
  mkdirSync(box.path('node_modules'), { recursive: true });
  symlinkSync(box.path('lib'), box.path('node_modules/lib'));
  box.exec('rollup', ['lib/src/index.js', '-o', 'lib/dist/index.js', '-m']);
  box.record('node --test');
  expect(box.affected({ 'lib/src/inner.js': 'export {};\n' })).toEqual(['built', 'source']);
});

test.each([{}, { experimental: { viteModuleRunner: false } }])(
  'a source that gains an in-source test is a test file, with %j',
  (more) => {
    const box = recordable({
      ...IGNORED,
      'package.json': '{"type":"module"}',
      'vitest.config.mjs': `export default { test: ${JSON.stringify({ includeSource: ['src/*.js'], ...more })} };`,
      'src/one.js': 'export const one = 1;\n',
      'test/a.test.js': `import { test } from 'vitest';\nimport '../src/one.js';\ntest('a', () => {});`,
    });
    box.record('vitest run');
    expect(box.affected({ 'src/one.js': 'export const one = 1;\nif (import.meta.vitest) {}\n' })).toEqual(['one', 'a']);
  },
);

test.each([
  ['node --test', `const test = require('node:test');`],
  ['mocha', 'const test = it;'],
  ['jest', ''],
  ['vitest run --globals', ''],
  ['ava', `const test = require('ava').default ?? require('ava');`],
  ['playwright test --project all', `const { test } = require('@playwright/test');`],
  ['npm test', ''],
])(
  '`affected -- %s` runs the selected files, whatever their names, and passes their exit code on',
  (command, header) => {
    const names = ['[id]/a', '(shop)/b', 'c d+e', '{f,g}', 'i/a'];
    const testOf = (name) => `${header}
test('t', ${command === 'ava' ? '(t)' : '()'} => {
  require('fs').appendFileSync(process.cwd() + '/ran', '${name}\\n');
  if (${name !== 'i/a'} && require(process.cwd() + '/src/f.js').f() > 2) throw new Error('too much');
  ${command === 'ava' ? 't.pass();' : ''}
});`;
    const returning = (value) => ({ 'src/f.js': `exports.f = () => {\n  return ${value};\n};\n`, ran: '' });
    const box = recordable({
      ...IGNORED,
      ...returning(1),
      ...Object.fromEntries(names.map((name) => [`test/${name}.test.js`, testOf(name)])),
      'package.json': '{"scripts":{"test":"echo first && jest"}}',
      'playwright.config.js': `module.exports = { projects: [{ name: 'all' }] };`,
    });
    box.record(command === 'mocha' ? 'mocha --recursive' : command);
    const affected = (value) => {
      box.write(returning(value));
      const { status } = box.dascov(`affected --since main -- ${command}`);
      return [Math.min(status, 1), box.read('ran').split('\n').filter(Boolean).sort()];
    };
    expect(affected(1)).toEqual([0, []]);
    // Through npm, a shell would expand `[id]` to `i`, so there all tests run.
    expect(affected(2)).toEqual([0, (command === 'npm test' ? names : names.slice(0, -1)).toSorted()]);
    expect(affected(3)[0]).toBe(1);
  },
);

import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';

function expectUnchanged(box, command, printed) {
  const plain = box.node(command.split(' '));
  expect(plain.stdout, plain.stderr).toMatch(printed);
  const measured = box.measure(`node ${command}`);
  expect(measured.stdout).toBe(plain.stdout);
  expect(Object.keys(measured.files)).not.toEqual([]);
}

const assertions = `try { assert(!assert) } catch (error) { console.log(error.message) }
const say = (f) => { try { f(0) } catch (e) { console.log(e.message, e.generatedMessage, Object.keys(e), e.stack.split('  at ')[0]) } };
say(function (x) { assert.ok(x === 1); });
say((x) => { if (!x) assert(x > 0 && x < 9); });
say((x) => { x++; assert.strict(x > 5 ? x : x > 4 || null); });
say((x) => assert.strict.ok(x));
say((x) => x || assert.ok([x].every((y) => { return y })));
say((x) => assert.ok([x].every((y) => {
  return y;
})));
say((x) => assert([x].every((y) => { if (y) { return 1 } if (y) return 2 })));
say((x) => assert([x].every((y) => { Math.abs(y)
  return y })));
say((x) => assert(x && 1, 'my own words'));
say((x) => assert.equal(x || false, true));`;

test.each([
  ['a.cjs', `const assert = require('assert'); ${assertions}`],
  ['a.mjs', `import assert from 'node:assert'; ${assertions}`],
  ['--import ./loader.mjs a.mjs', `import assert from 'node:assert'; ${assertions}`],
])('assert.ok quotes its call in %s', (command, source) => {
  const loader = `import { register } from 'node:module';\nregister('data:text/javascript,');`;
  const box = project({ [command.split(' ').at(-1)]: source, 'loader.mjs': loader });
  expectUnchanged(box, command, 'assert(x > 0 && x < 9)');
});

test('assert.ok quotes its call under node:test', () => {
  const box = project({
    'a.js': `require('node:test')('t', (t) => { try { t.assert.ok(t && !t) } catch (e) { console.error(e.message) } });`,
  });
  const { stderr } = box.node(['a.js']);
  expect([box.measure('node a.js').stderr, stderr]).toEqual([stderr, expect.stringMatching(/t && !t|false == true/)]);
});

const thrower = `function f(x) {
  const a = x ? 1 : 2;
  if (a) throw a && new Error();
}
try {
  [1].forEach((x) => x && f(x));
} catch (error) {
  console.log(error.stack.match(/a\\.\\w+:\\d+:\\d+/g).join());
}`;

test.each([
  ['-r source-map-support/register dist/a.js', 'external'],
  ['-r source-map-support/register dist/a.mjs', 'inline'],
  ['-r source-map-support/register-hook-require dist/a.js', 'inline'],
  ['-r @cspotcode/source-map-support/register dist/a.js', 'external'],
  ['--import ./install.mjs dist/a.mjs', 'external'],
  ['-r ./later.js dist/a.js', 'external'],
  ['-r ./later.js -r ./loader.js dist/a.mjs', 'inline'],
])('minified code has the positions of its original under %s (%s map)', (command, sourcemap) => {
  const { code, map } = transformSync(thrower, { sourcefile: '../a.js', sourcemap, minifyWhitespace: true });
  const compiled = sourcemap === 'inline' ? code : `${code}//# sourceMappingURL=a.map`;
  const files = {
    'a.js': thrower,
    [command.split(' ').at(-1)]: compiled,
    'dist/a.map': map,
    'install.mjs': `import { install } from 'source-map-support';\ninstall();`,
    'later.js': 'process.setSourceMapsEnabled(true);',
    'loader.js': `if (require('worker_threads').isMainThread) require('module').register('data:text/javascript,');`,
  };
  expectUnchanged(project(files, { tools: true }), command, 'a.js:3:21,a.js:6:27');
});

test('ts-node prints the positions that it does unmeasured', () => {
  const tsconfig = JSON.stringify({ compilerOptions: { module: 'commonjs' } });
  const box = project({ 'a.ts': thrower, 'tsconfig.json': tsconfig }, { tools: true });
  expectUnchanged(box, '-r ts-node/register/transpile-only a.ts', 'a.ts:3:21,a.ts:6:27');
});

// Programs that stub, spy on or freeze the built-ins. Each starts with an empty cache.
import { expect, test } from 'vitest';
import { project } from '../support/project.js';

const LIBRARY = 'exports.pick = (a) => {\n  return a ? 1 : 2;\n};\nexports.pick(1);\n';

function expectMeasured(program, { flags = [], node = [], tools } = {}) {
  const box = project({ 'a.js': program, 'lib.js': LIBRARY }, { tools });
  const plain = box.node([...node, 'a.js']);
  const { status, stdout, stderr, files } = box.measure(['node', ...node, 'a.js'], { flags });
  expect(plain.status, plain.stderr).toBe(0);
  expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: plain.stdout });
  expect(files['lib.js'], stderr).toMatchObject({ lines: { 1: 1, 2: 1, 4: 1 }, branches: { 2: [[1, 0]] } });
}

const stubbing = (stubs) => `const stubs = [${stubs}], calls = { __proto__: null };
const originals = stubs.map(([owner, key]) => owner[key]);
for (let i = 0; i < stubs.length; i++) stubs[i][0][stubs[i][1]] = function () { calls[stubs[i][1]] = true; return 'stub'; };
require('./lib.js');
for (let i = 0; i < stubs.length; i++) stubs[i][0][stubs[i][1]] = originals[i];
console.log(calls);`;

// Node.js itself calls an array's `toString` once there is a resolve hook.
const EVERY_METHOD = `...[JSON, Math, Object, Array, Array.prototype, String.prototype, Map.prototype, Set.prototype, Date]
  .flatMap((owner) => Object.getOwnPropertyNames(owner).map((key) => [owner, key]))
  .filter(([owner, key]) => key !== 'constructor' && key !== 'toString' && typeof Object.getOwnPropertyDescriptor(owner, key).value === 'function')`;

test.each([
  ['every method of the common built-ins', EVERY_METHOD],
  ['Buffer', `[Buffer, 'from'], [Buffer, 'alloc'], [Buffer, 'byteLength'], [Buffer, 'concat']`],
  ['path', `[require('path'), 'join'], [require('path'), 'relative'], [require('path'), 'normalize']`],
  ['fs', `...['statSync', 'writeSync', 'mkdirSync', 'existsSync', 'renameSync'].map((key) => [require('fs'), key])`],
  ['the clock and the folder', `[process, 'hrtime'], [process, 'cwd'], [globalThis, 'Date'], [globalThis, 'Map']`],
])('a file that loads while the program has stubbed %s is measured, and no stub is called', (_, stubs) => {
  expectMeasured(stubbing(stubs));
});

test("istanbul's engine works among stubs", () => {
  const stubs = `[JSON, 'stringify'], [JSON, 'parse'], [Object, 'keys'], [Array.prototype, 'map']`;
  expectMeasured(stubbing(stubs), { flags: ['--engine', 'istanbul'] });
});

test.each([
  ['a polluted Object.prototype', `Object.assign(Object.prototype, { extra: 1, transpile: {}, toJSON: () => 1 });`],
  ['a frozen global object', 'Object.freeze(globalThis);'],
  ['frozen intrinsics', '', { node: ['--frozen-intrinsics', '--no-warnings'] }],
  ["SES's lockdown", `require('ses'); lockdown();`, { tools: true }],
])('a file is measured under %s', (_, before, options) => {
  expectMeasured(`${before}\nrequire('./lib.js');\nconsole.log('up');`, options);
});

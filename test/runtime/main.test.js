import { expect, test } from 'vitest';
import { project } from '../support/project.js';

const body = `{ console.log('ran'); }`;
const run = (files, flags = []) => project(files).dascov([...flags, 'out.lcov', Object.keys(files)[0], 'one']);

test.each([
  ['exported by assignment', { 'a.js': `exports.main = () => ${body};` }],
  ['exported under another name', { 'a.mjs': `function start() ${body}\nexport { start as main };` }],
  [
    'exported after a top-level await',
    { 'a.js': `await new Promise((done) => setTimeout(done, 20));\nexport function main() ${body}` },
  ],
  [
    'started under a guard',
    { 'a.js': `exports.main = function () ${body};\nif (require.main === module) exports.main();` },
  ],
  [
    'started under a guard that only newer Node.js knows',
    { 'a.mjs': `export function main() ${body}\nif (import.meta.main) main();` },
  ],
  [
    'started from a timer, under another name',
    { 'a.js': `const go = () => ${body};\nmodule.exports = { main: go };\nsetTimeout(go, 30);` },
  ],
  ['re-exported', { 'a.mjs': `export * from './b.mjs';`, 'b.mjs': `export function main() ${body}` }],
  [
    're-exported and started later by its own file',
    { 'a.mjs': `export { main } from './b.mjs';`, 'b.mjs': `export function main() ${body}\nsetTimeout(main, 30);` },
  ],
  [
    'started by a module that the script loads',
    { 'a.js': `exports.main = () => ${body};\nrequire('./b.js');`, 'b.js': `require('./a.js').main();` },
  ],
  [
    'ignored by a hint and started',
    { 'a.js': `/* istanbul ignore file */\nfunction main() ${body}\nexports.main = main;\nmain();` },
  ],
  [
    'recursive, while a timer holds the process',
    {
      'a.mjs': `const timer = setInterval(() => {}, 99);\nexport function main(args, again) { if (!again) return main(args, true); clearInterval(timer); console.log('ran'); }`,
    },
  ],
  [
    'exported by a script that forks itself',
    { 'a.js': `exports.main = () => { console.log('ran'); require('child_process').fork(__filename); };` },
  ],
])('main runs once when it is %s', (_, files) => {
  const { stdout, status } = run(files);
  expect([stdout, status]).toEqual(['ran\n', 0]);
});

test('main runs once in a script that is excluded from the report', () => {
  expect(run({ 'a.mjs': `export function main() ${body}\nsetTimeout(main, 30);` }, ['-x', 'a.mjs']).stdout).toBe(
    'ran\n',
  );
});

test('main of a CommonJS script is called when --import sends the script through the ES module loader', () => {
  const box = project({ 'a.js': `exports.main = () => ${body};`, 'setup.mjs': '' });
  expect(box.dascov('out.lcov a.js', { env: { NODE_OPTIONS: '--import ./setup.mjs' } }).stdout).toBe('ran\n');
});

test('--no-main leaves main uncalled', () => {
  expect(run({ 'a.mjs': `export function main() ${body}` }, ['--no-main']).stdout).toBe('');
});

test.each([
  ['args.length + 254', 255],
  ['Promise.resolve(3)', 3],
  ['256', 0],
  ['1.5', 0],
  ['"3"', 0],
  ['Promise.reject(new Error("no"))', 1],
])('when main returns %s the exit status is %i', (result, status) => {
  expect(run({ 'a.js': `exports.main = (args) => ${result};` }).status).toBe(status);
});

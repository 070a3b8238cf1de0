// The programs that bench/commands.js times. `covers` is a file that each tool's tracefile must show as run.
const libraries = ['lodash', 'semver', 'acorn'];
const load = `require('./lodash/lodash.js'); require('./semver'); require('./acorn/dist/acorn.js');`;

function modules(extension, typed) {
  const type = (text) => (typed ? text : '');
  const source = (i) =>
    `${i < 19 ? `import { step as next } from './m${i + 1}.${extension}';` : `const next = (n${type(': number')}) => n;`}
${type('export interface Options { limit?: number }')}
export function step(n${type(': number')}, { limit = 100 }${type(': Options')} = {}) {
  if (n > limit) return 0;
  return n % 2 ? next(n + 1) : next(n * 2) || 1;
}`;
  const files = Array.from({ length: 20 }, (_, i) => [`m${i}.${extension}`, source(i)]);
  return {
    ...Object.fromEntries(files),
    [`a.${extension}`]: `import { step } from './m0.${extension}';\nconsole.log(step(1));`,
  };
}

export const WORKLOADS = [
  { name: 'A one-line script', target: 0.42, files: { 'a.js': 'console.log(1);' }, covers: 'a.js' },
  {
    name: 'Loading lodash, semver and acorn, warm cache',
    target: 0.33,
    copies: libraries,
    files: { 'a.js': load },
    covers: 'lodash/lodash.js',
  },
  {
    name: 'The same, cold cache',
    target: 0.6,
    cold: true,
    copies: libraries,
    files: { 'a.js': load },
    covers: 'lodash/lodash.js',
  },
  {
    name: 'acorn parsing lodash 30 times',
    target: 0.35,
    copies: ['acorn'],
    files: {
      'a.js': `const text = require('fs').readFileSync(require.resolve('lodash'), 'utf8');
for (let i = 0; i < 30; i++) require('./acorn/dist/acorn.js').parse(text, { ecmaVersion: 2022 });`,
    },
    covers: 'acorn/dist/acorn.js',
  },
  {
    name: 'Numeric loops and recursion',
    target: 0.35,
    files: {
      'a.js': `function fibonacci(n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
function primes(limit) {
  const crossed = new Uint8Array(limit);
  let found = 0;
  for (let i = 2; i < limit; i++) {
    if (crossed[i]) continue;
    found++;
    for (let j = i * 2; j < limit; j += i) crossed[j] = 1;
  }
  return found;
}
function escapes(size) {
  let steps = 0;
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      let x = 0, y = 0;
      for (let i = 0; i < 100 && x * x + y * y < 4; i++) {
        const next = x * x - y * y + (2 * column) / size - 1.5;
        y = 2 * x * y + (2 * row) / size - 1;
        x = next;
        steps++;
      }
    }
  }
  return steps;
}
console.log(fibonacci(35), primes(1e7), escapes(800));`,
    },
    covers: 'a.js',
  },
  {
    name: "qs's test suite",
    copies: ['qs'],
    args: ['node_modules/tape/bin/tape', 'qs/test/**/*.js'],
    covers: 'qs/lib/parse.js',
  },
  {
    name: '25 short child processes',
    target: 0.6,
    copies: ['semver'],
    files: {
      'a.js': `for (let i = 0; i < 25; i++) require('child_process').execFileSync(process.execPath, ['semver/bin/semver.js', '1.2.3']);`,
    },
    covers: 'semver/bin/semver.js',
  },
  // nyc does not see ES modules.
  {
    name: 'An ES-module program',
    blind: ['nyc'],
    files: modules('mjs', false),
    args: ['a.mjs'],
    covers: 'm1.mjs',
  },
  // The others need a loader, and the unmeasured run has it too.
  {
    name: 'A TypeScript program',
    blind: ['nyc'],
    files: { ...modules('ts', true), 'package.json': '{"type":"module"}' },
    args: ['--import', 'tsx', 'a.ts'],
    ownArgs: ['a.ts'],
    covers: 'm1.ts',
  },
  {
    name: 'The same, with dascov under tsx too',
    blind: ['nyc'],
    files: { ...modules('ts', true), 'package.json': '{"type":"module"}' },
    args: ['--import', 'tsx', 'a.ts'],
    covers: 'm1.ts',
  },
];

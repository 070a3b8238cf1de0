import { expect, test } from 'vitest';
import { project } from '../support/project.js';

const programs = {
  'names that are inferred': `
    let a = 1, f = () => {}, C = class { static n = this.name }, g = (function () {});
    for (let h = () => {}; a--; ) console.log(h.name);
    switch (0) { case 0: const k = () => {}; console.log(k.name); }
    const key = Symbol('s');
    class K { [key] = () => {}; static [1 + 1] = class {}; 'a b' = () => {}; 7 = () => {}; __proto__ = () => {}; }
    const [p = () => {}, { q = class {} } = {}] = [], o = new K();
    console.log(f.name, C.n, g.name, o[key].name, K[2].name, o['a b'].name, o[7].name, o.__proto__.name, p.name, q.name, o);`,
  'classes that define their own name': `
    const key = 'name';
    class A { static m = class { static name() {} }; g = class { static get name() { return 'g!' } }; f = (class { static name = 'f!' });
      k = class { static [key]() {} }; #p = class { static name() {} }; p = this.#p; [key] = class { static name() {} };
      __proto__ = class { static name() {} } }
    let x, y, [d = class { static name() {} }, __proto__ = class {}] = [];
    [(x) = () => {}, y = (() => {})] = [];
    console.log([A.m, ...Object.values(new A()), d, __proto__, x, y].map((each) => String(each.name)));`,
  'a variable whose name starts as the counters do': 'console.log(String(($draft) => $draft ? 1 : 2));',
  'the text of functions and classes': `
    const all = [(a = () => 1) => a ? b : c || d, function (x) { if (x) return; else for (;;) break\n}, x => /a/,
      class { a = 1; [Math.PI] = () => {}\n static { let b = 1, { c } = {} } m() { 'use strict'\n if (1) m() } }];
    for (const fn of all) console.log(String(fn));
    console.log(String(Function.prototype.toString), Function.prototype.toString.name, String(Math.max));`,
  'messages that quote the source': `
    const nothing = undefined, assert = require('node:assert');
    for (const fail of [() => { const { a } = nothing }, () => { let b = Math.abs(1), [c] = b }, () => {
      const limit = 1
      assert.ok(limit > 2)
    }]) try { fail() } catch (error) { console.log(error.message) }`,
  'line breaks that end statements': `
    let n = 0
    const bump = () => n++
    (console.log)(bump())
    let other = 1, inert = () => {}
    [1].forEach(console.log)
    class A { x = n++\n ['y'] = 2; z = () => {}\n *gen() {} }
    /* istanbul ignore if */
    if (n) if (!n) console.log('inner')
    console.log(new A())`,
  'sloppy mode': `
    if (true) function hoisted() { return typeof this }
    label: function labelled() {}
    for (var i = 5 in {});
    (function (a) { arguments[0] = 2; eval('var b = a || 0'); console.log(a, b, i, hoisted()) })(1)`,
  'the global object and the process': `
    console.log(Reflect.ownKeys(globalThis).map(String).join(), process.eventNames(), process.execArgv, process.argv.length);
    console.log(Object.keys(require.extensions), require.main === module, module.children.length, process.sourceMapsEnabled);`,
  'columns in stack traces': `
    function fail() {
      const message = 'x';
      throw new Error(message);
    }
    try {
      fail();
    } catch (error) { console.log(error.stack.split('\\n').slice(0, 3)) }`,
  'a chain of 10,000 operands': `const one = 1, no = 0; console.log(${'one + '.repeat(10_000)}1, ${'no || '.repeat(10_000)}2);`,
  'a comment that ends the file': '// nothing else',
  'a shebang alone': '#!/usr/bin/env node',
};

test.each(Object.entries(programs))('a program cannot tell from %s', (_, source) => {
  const box = project({ 'a.js': source });
  const plain = box.node(['a.js']);
  const { files, ...measured } = box.measure('node a.js');
  expect(plain.status, plain.stderr).toBe(0);
  expect(measured).toEqual(plain);
  expect(Object.keys(files)).toEqual(['a.js']);
});

test.each([
  [
    'freezes the global object and the prototypes',
    'for (const each of [Object.prototype, Function.prototype, Error, globalThis]) Object.freeze(each);',
  ],
  ['fakes its platform', `Object.defineProperty(process, 'platform', { value: 'win32' });`],
  ['mocks fs', `for (const name of ['renameSync', 'writeSync', 'statSync', 'mkdirSync']) require('fs')[name] = null;`],
])('files are measured that first load after a test %s', (_, setUp) => {
  const { files, stderr } = project({
    'a.test.js': `${setUp}\nrequire('./b.js');\nimport('./c.mjs');`,
    'b.js': 'let b = 1;',
    'c.mjs': 'let c = 1;',
  }).measure('node a.test.js');
  expect([stderr, files['b.js']?.lines, files['c.mjs']?.lines]).toEqual(['', { 1: 1 }, { 1: 1 }]);
});

test('a host that forbids eval is measured', () => {
  const { files } = project({ 'a.js': 'let a = 1;' }).measure('node --disallow-code-generation-from-strings a.js');
  expect(files['a.js'].lines).toEqual({ 1: 1 });
});

test('a function is counted when a cycle calls it before its module has begun to load its imports', () => {
  const { files, stdout } = project({
    'index.mjs': `import './first.mjs';\nexport { late } from './late.mjs';`,
    'first.mjs': `import { late } from './index.mjs';\nconsole.log(late(), String(late));`,
    'late.mjs': `import 'node:os';\nexport function late(a = 1) { return a; }`,
  }).measure('node index.mjs');
  expect(stdout).toBe('1 function late(a = 1) { return a; }\n');
  expect(files['late.mjs']).toMatchObject({ functions: { late: 1 }, branches: { 2: [[1]] } });
});

test.each(['if (1) const a = 1;', 'let a;\nlet a;', 'a ?? b || c;', 'function f() {'])(
  'the syntax error in %j is left for Node.js',
  (source) => {
    const box = project({ 'a.js': source });
    const message = ({ stderr }) => [/a\.js:\d+/.exec(stderr)[0], /^SyntaxError.*/m.exec(stderr)[0]];
    const measured = box.measure('node a.js');
    expect([measured.status, message(measured)]).toEqual([1, message(box.node(['a.js']))]);
  },
);

test('a file that cannot be instrumented runs as it is, and is named', () => {
  const { stdout, stderr } = project({ 'a.js': `const n = 1; console.log(${'n+'.repeat(80_000)}0);` }).measure(
    'node a.js',
  );
  expect(stdout).toBe('80000\n');
  expect(stderr).toMatch(/a\.js: not measured, as it cannot be instrumented/);
});

test('a range that is never closed is named, in warm runs too', () => {
  const box = project({ 'a.js': 'let a = 1;\n/* c8 ignore start */\na++;' });
  for (const { stderr, files } of [box.measure('node a.js'), box.measure('node a.js')]) {
    expect(stderr).toMatch(/a\.js:2: this ignore range is never closed/);
    expect(files['a.js'].lines).toEqual({ 1: 1 });
  }
});

test.each(['istanbul', 'c8', 'v8', 'node:coverage'])('"%s ignore file" leaves the file out', (dialect) => {
  const { files } = project({
    'a.js': `require('./b.js');`,
    'b.js': `/* ${dialect} ignore file */\nlet b = 1;`,
  }).measure('node a.js');
  expect(Object.keys(files)).toEqual(['a.js']);
});

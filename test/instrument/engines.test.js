import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withoutCounters } from '../../src/instrument/counters.ts';
import { instrument } from '../../src/instrument/instrument.ts';
import { describeLayout, realFiles } from '../support/engines.js';
import { programs } from '../support/programs.js';
import { repository } from '../support/project.js';
import { seeded } from '../support/seeded.js';

const layoutBy = (engine, source, path = 'a.js') => describeLayout(instrument(source, { path, engine }).layout);

test('the engines lay out a sample of real files alike', () => {
  const packages = ['yargs', 'picomatch', 'istanbul-reports', '@jridgewell'].map((name) =>
    join(repository, 'node_modules', name),
  );
  const sample = realFiles(packages, 30_000).filter((_, i) => i % 2 === 0);
  expect(sample.length).toBeGreaterThan(40);
  for (const path of sample) {
    const source = readFileSync(path, 'utf8');
    expect(layoutBy('fast', source, path), path).toEqual(layoutBy('istanbul', source, path));
  }
});

/** What a program logs and throws, and its counts if it is measured. */
function run(source, engine) {
  const log = [];
  const context = { log: (value) => log.push(typeof value === 'function' ? 'function' : String(value)) && value };
  let counts;
  const { code, layout } = engine ? instrument(source, { path: 'a.js', engine }) : { code: source };
  context.$dascov = (_, slots) => {
    counts = new Float64Array(slots);
    return (slot) => void counts[slot]++;
  };
  try {
    runInNewContext(code, context);
  } catch (error) {
    log.push(`threw ${error?.name ?? error}`);
  }
  return { log, code, counts: engine && describeLayout(layout, counts) };
}

test('random programs behave alike unmeasured and under both engines, with equal counts', { timeout: 0 }, () => {
  const property = fc.property(programs, (source) => {
    const [plain, fast, reference] = [run(source), run(source, 'fast'), run(source, 'istanbul')];
    expect(plain.log).not.toContain('threw SyntaxError');
    expect(fast.log).toEqual(plain.log);
    expect(reference.log).toEqual(plain.log);
    expect(fast.counts).toEqual(reference.counts);
    expect(withoutCounters(fast.code).replace(/;var \$dc.*?\);/, '')).toBe(source);
  });
  fc.assert(property, seeded(150));
});

test('statements on the first line of an assertion are counted as any others', { timeout: 0 }, () => {
  const property = fc.property(programs, fc.nat(), (program, seed) => {
    const lines = program.split('\n');
    const joined = program.includes('//') ? 0 : seed % lines.length;
    const source = `((ok) => ok(() => { ${lines.slice(0, joined).join(' ')}\n${lines.slice(joined).join('\n')}\n}))((f) => f())`;
    const plain = run(source);
    fc.pre(!plain.log.includes('threw SyntaxError'));
    const fast = run(source, 'fast');
    expect([fast.log, fast.counts]).toEqual([plain.log, run(source, 'istanbul').counts]);
    expect(withoutCounters(fast.code).replace(/;var \$dc.*?\);/, '')).toBe(source);
  });
  fc.assert(property, seeded(60));
});

test('syntax that only Babel parses falls back to istanbul, unless the fast engine is demanded', () => {
  const flow = 'function f(a: ?number) {\n  return a |> g(%);\n}';
  expect(layoutBy('auto', flow)).toEqual(['function f 1,9,1,10 1,23,3,1', 'statement 2,2,2,19']);
  expect(() => layoutBy('fast', flow)).toThrow(expect.objectContaining({ line: 1 }));
});

test.each([
  ['exports.parse = function () {};', 'parse'],
  ['module.exports = () => {};', 'module.exports'],
  ['a.b[key] = () => {};', 'a.b[key]'],
  ['const Cache = class { set size(n) {} };', 'Cache.size (setter)'],
  ['({ "a,b\\n": () => {} });', 'a b'],
  ['\n  list.map((x) => x);', '(anonymous 2:12)'],
])('the function in %j is called %j', (source, name) => {
  for (const engine of ['fast', 'istanbul']) {
    expect(instrument(source, { path: 'a.js', engine }).layout.functions[0].name).toBe(name);
  }
});

test.each([
  ['a function and its first statement share one', 'function f() { g(); }', 1],
  ['a test and its first operand share one', 'if (a && b) {} else {}', 4],
  ['the way past a guard and the next statement share one', 'function f() { if (a) return; g(); }', 3],
  ['two calls have one each, as the first may throw', 'f(); g();', 2],
])('slots: %s', (_, source, slots) => {
  expect(instrument(source, { path: 'a.js', engine: 'fast' }).layout.slots).toBe(slots);
});

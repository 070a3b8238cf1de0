import { runInNewContext } from 'node:vm';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { asWritten, countersIn, isInstrumented, withoutCounters } from '../../src/instrument/counters.ts';
import { instrument } from '../../src/instrument/instrument.ts';

const source = 'first();\nmock(() => { if (on) return on && 1; });';

test.each(['fast', 'istanbul'])('early: the %s engine counts code that is moved above the prologue', (engine) => {
  const { code, counters, layout } = instrument(source, { path: 'a.js', engine, early: true });
  const at = code.indexOf('mock(');
  const [names, counts] = [new Set(), new Float64Array(layout.slots)];
  const $dascov = (name) => names.add(name) && ((slot) => counts[slot]++);
  runInNewContext(`${code.slice(at)}\n${code.slice(0, at)}`, { $dascov, on: true, first() {}, mock: (f) => f() });
  expect([[...names], counts[layout.functions[0].slot], isInstrumented(code)]).toEqual([[counters], 1, true]);
  expect(code.slice(at)).not.toMatch(/(?<!cov)\$d[cr]\w{10}/);
  expect(new Set(countersIn(code).map((used) => used.counters))).toEqual(new Set([counters]));
  expect(withoutCounters(code.slice(at))).not.toMatch(/cov|\$d/);
});

test.each([
  { path: 'a.js', early: true },
  { path: 'a.ts', reprinted: false },
  { path: 'a.js', hash: 'ab-drefghij' },
])('the source can be had back with %j', (options) => {
  expect(asWritten(instrument(source, { engine: 'fast', ...options }).code)).toBe(source);
});

test.each([false, true])(
  'reprinted: counters come out of what a compiler printed (minified: %s)',
  (minifyWhitespace) => {
    const text = 'function f(a, g = () => 2) { if (a) return a && g(); for (;;) return 3 }';
    const { code } = instrument(text, { path: 'a.js', engine: 'fast', reprinted: true, early: true });
    const printed = transformSync(code, { minifyWhitespace }).code;
    expect([code.includes('/*'), isInstrumented(printed)]).toEqual([false, true]);
    const bare = withoutCounters(printed.slice(printed.indexOf('function f(')));
    expect(runInNewContext(`${bare}; [f(1), f(0)].join()`)).toBe('2,3');
  },
);

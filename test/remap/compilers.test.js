import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exact, lossy } from '../support/compilers.js';
import { compare } from '../support/differential.js';
import { typedPrograms } from '../support/programs.js';
import { seeded } from '../support/seeded.js';

/** `mostDropped` is the share of programs that the compiler may refuse, or change the behaviour of. */
async function compareAll(compile, mostDropped) {
  const sources = fc.sample(typedPrograms, seeded(20));
  const results = (await Promise.all(sources.map((source) => compare(source, compile)))).filter(Boolean);
  expect(sources.length - results.length, 'programs that could not be compared').toBeLessThanOrEqual(
    sources.length * mostDropped,
  );
  return {
    total: results.reduce((sum, { total }) => sum + total, 0),
    different: results.flatMap((each) => each.different),
  };
}

test.each(Object.keys(exact))('random programs have the same counts through %s', { timeout: 0 }, async (name) => {
  const { total, different } = await compareAll(exact[name], 0.04);
  expect(different.filter(({ isFalseHit }) => isFalseHit)).toEqual([]);
  expect(different.length, JSON.stringify(different[0], null, 2)).toBeLessThan(total / 1000);
});

test.each(Object.keys(lossy))('random programs have no false hit through %s', { timeout: 0 }, async (name) => {
  const { total, different } = await compareAll(lossy[name], 0.1);
  expect(different.filter(({ isFalseHit }) => isFalseHit)).toEqual([]);
  expect(different.length).toBeLessThan(total / 3);
});

const FEATURES = {
  'enums, namespaces and exports': `enum E { A, B = A + 1 }
namespace N { export const v = E.A ? 1 : 2; export function f() { return v; } }
export const one = N.f(), two = (n = one) => n;
export let three = two() ?? 0;
export default (three > 1 ? two : null);
if (one > 5) log(1); else if (one > 4) log(2); else if (one > 3) log(3);`,
  classes: `class A { constructor(public n: number = 1) {} }
class B extends A {
  x = this.n || 2;
  static s = log(1) ? 1 : 2;
  static { log(2); }
  #p = () => (y?: { z: 1 }) => y?.z ?? 3;
  constructor(private m?: number) { super(m); }
  get p() { return this.#p()(); }
  set p(_) {}
  async later() { await 1; }
  *never() { yield 1; }
}
log(new B().p); new B(2).never();`,
  decorators: `const mark = (on: boolean) => (..._: unknown[]) => { if (on) log(1); };
@mark(true) class A {
  @mark(false) x = log(2) ? 1 : 2;
  @mark(false) y = 3;
  @mark(true) m() { return 1; }
  @mark(true) unused() { return 2; }
}
new A().m();`,
};
const decorating = ['tsc', 'esbuild for ES2015'];

test.each([
  ...Object.keys(exact).flatMap((name) =>
    Object.keys(FEATURES)
      .slice(0, 2)
      .map((feature) => [feature, name]),
  ),
  ...['tsc for ES2019', 'esbuild for ES2015'].map((name) => ['classes', name]),
  ...decorating.map((name) => ['decorators', name]),
])('%s have the same counts through %s', async (feature, name) => {
  const { different } = await compare(FEATURES[feature], exact[name] ?? lossy[name]);
  expect(different.map(({ what, count, found }) => `${what}: ${found}, not ${count}`)).toEqual([]);
});

test('the arm that is left of a condition which the compiler knew is counted', async () => {
  const source =
    'function f() {\n  log(Env.debug ? log(1) : log(2));\n}\nglobalThis.Env = { debug: false };\nvar result = f();';
  const options = { loader: 'ts', sourcemap: true, minifySyntax: true, define: { 'Env.debug': 'false' } };
  const { different } = await compare(source, (text) => transformSync(text, options));
  expect(different).toEqual([]);
});

test('an empty function takes no count from another that is mapped near it', async () => {
  const source = `var a = 0;
(function () {
  new (class { #m() {} constructor() { this.#m(); } })();
  function never() {}
})();`;
  const { different } = await compare(source, lossy['babel for ES5']);
  expect(different.filter(({ isFalseHit }) => isFalseHit)).toEqual([]);
});

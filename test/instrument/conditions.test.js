import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { conditionsOf } from '../../src/coverage/conditions.ts';
import { detailOf } from '../../src/coverage/from-layout.ts';
import { withoutCounters } from '../../src/instrument/counters.ts';
import { instrument } from '../../src/instrument/instrument.ts';
import { packLayout } from '../../src/instrument/layout/packed.ts';
import { seeded } from '../support/seeded.js';

const WITH_CONDITIONS = { name: 'fast', ignoredMethods: [], measures: ['conditions'] };

/** Runs a function's body, which returns `f`. */
function load(source, engine = WITH_CONDITIONS, options = {}) {
  const { code, layout, warnings } = instrument(source, { path: 'a.js', kind: 'commonjs', engine, ...options });
  const counts = new Float64Array(layout.slots);
  const detail = () => detailOf(packLayout(layout), counts);
  return {
    f: new Function('$dascov', code)(() => (slot) => void counts[slot]++),
    detail,
    warnings,
    outcomes: () => conditionsOf(detail().decisions).map(({ text, counts }) => `${text} ${counts}`),
  };
}

const VALUES = [0, '', null, 1, 'x'];
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 3, depthSize: 'xlarge' },
    fc.record({ literal: fc.constantFrom(undefined, undefined, undefined, undefined, 0, 1) }),
    { weight: 4, arbitrary: tie('junction') },
    fc.record({ not: tie('tree') }),
  ),
  junction: fc.record({ operator: fc.constantFrom('&&', '||'), left: tie('tree'), right: tie('tree') }),
}));
const decision = fc.record({ operator: fc.constantFrom('&&', '||'), left: tree, right: tree });
const rows = fc.array(fc.array(fc.constantFrom(...VALUES), { minLength: 16, maxLength: 16 }), {
  minLength: 1,
  maxLength: 6,
});

const isJunction = (node) => !!node.operator || (!!node.not && isJunction(node.not));
const atomOf = (node) => (node.not ? atomOf(node.not) : node);

function operandsOf(node) {
  if (!isJunction(node)) return [node];
  return node.not ? operandsOf(node.not) : [...operandsOf(node.left), ...operandsOf(node.right)];
}

function print(node, atoms, read) {
  if (node.operator) return `(${print(node.left, atoms, read)} ${node.operator} ${print(node.right, atoms, read)})`;
  return node.not ? `!${print(node.not, atoms, read)}` : `${node.literal ?? read(atoms.indexOf(node))}`;
}

/** The definition: the right side of a junction masks the left by having the other value. A free operand masks nothing. */
function evaluate(node, valueAt, free) {
  if (!isJunction(node)) {
    const plain = (each) => (each.not ? !plain(each.not) : (each.literal ?? valueAt(each)));
    return { value: plain(node), unmasked: [[node, !!plain(node)]], isFree: node === free };
  }
  if (node.not) {
    const inner = evaluate(node.not, valueAt, free);
    return { ...inner, value: !inner.value };
  }
  const left = evaluate(node.left, valueAt, free);
  if (!!left.value === (node.operator === '||')) return left;
  const right = evaluate(node.right, valueAt, free);
  const masks = !right.isFree && !!right.value !== !!left.value;
  return { ...right, unmasked: [...(masks ? [] : left.unmasked), ...right.unmasked] };
}

/** Each calls the function for all rows, so that evaluations of one decision nest or overlap. */
const WAYS = {
  plainly: ['function', (at) => `get(${at})`, (f, getters) => getters.map((get) => f(get))],
  recursively: [
    'function',
    (at) => `get(${at})`,
    (f, getters) => {
      const results = [];
      const run = (at) => {
        if (at === getters.length || at in results) return;
        results[at] = undefined;
        results[at] = f((index) => {
          if (index > 0) run(at + 1);
          return getters[at](index);
        });
        run(at + 1);
      };
      run(0);
      return results;
    },
  ],
  'with await': [
    'async function',
    (at) => `(await get(${at}))`,
    (f, getters) => Promise.all(getters.map((get) => f(get))),
  ],
  'with yield': [
    'function*',
    (at) => `(yield get(${at}))`,
    (f, getters) => {
      const runs = getters.map((get) => ({ generator: f(get), step: {} }));
      while (runs.some(({ step }) => !step.done))
        for (const run of runs) if (!run.step.done) run.step = run.generator.next(run.step.value);
      return runs.map(({ step }) => step.value);
    },
  ],
};

test.each(Object.entries(WAYS))(
  'random decisions, run %s, count as the definition says and change nothing',
  async (_, [kind, read, runAll]) => {
    const property = fc.asyncProperty(decision, fc.boolean(), rows, async (given, isTest, inputs) => {
      const root = structuredClone(given);
      const operands = operandsOf(root);
      const atoms = operands.map(atomOf);
      const expression = print(root, atoms, read);
      const source = `return ${kind} (get) { return ${expression}${isTest ? ' ? "yes" : "no"' : ''}; }`;
      const observe = async (f) => {
        const order = [];
        const getters = inputs.map((row, at) => (index) => order.push([at, index]) && row[index]);
        return [await runAll(f, getters), order];
      };
      const [measured, usual] = [load(source), load(source, 'fast')];
      expect(await observe(measured.f)).toEqual(await observe(new Function(source)()));
      await observe(usual.f);
      expect({ ...measured.detail(), decisions: undefined }).toEqual(usual.detail());
      expect(withoutCounters(String(measured.f))).toBe(source.slice('return '.length));

      let last = root;
      while (last.operator) last = last.right;
      const free = isTest || isJunction(last) ? undefined : last;
      const expected = new Map(
        operands.filter((each) => each !== free && each.literal === undefined).map((each) => [each, [0, 0]]),
      );
      for (const row of inputs) {
        for (const [operand, value] of evaluate(root, (atom) => row[atoms.indexOf(atom)], free).unmasked)
          if (expected.has(operand)) expected.get(operand)[value ? 0 : 1]++;
      }
      expect(conditionsOf(measured.detail().decisions).map(({ counts }) => counts)).toEqual([...expected.values()]);
    });
    await fc.assert(property, seeded(150));
  },
);

describe('an optional chain', () => {
  test.each([
    ['a?.b?.c', [null, { b: null }, { b: { c: 1 } }], ['a?. 2,1', 'a?.b?. 1,1']],
    ['a?.b.c?.d', [null, { b: { c: 0 } }], ['a?. 1,1', 'a?.b.c?. 1,0']],
    [
      'a.f?.(1, 2)',
      [
        {},
        {
          n: 1,
          f(x, y) {
            return this.n + x + y;
          },
        },
      ],
      ['a.f?. 1,1'],
    ],
    [
      'a?.["f"]?.()',
      [
        null,
        {},
        {
          n: 1,
          f() {
            return this.n;
          },
        },
      ],
      ['a?. 2,1', 'a?.["f"]?. 1,1'],
    ],
    [
      'a?.b.f?.().g',
      [
        null,
        { b: {} },
        {
          b: {
            g: 2,
            f() {
              return this;
            },
          },
        },
      ],
      ['a?. 2,1', 'a?.b.f?. 1,1'],
    ],
    ['(a).f /* c */ ?. (...[1])', [{ f: (x) => x }], ['(a).f /* c */?. 1,0']],
    [
      'a?.()',
      [
        null,
        function () {
          return this;
        },
      ],
      ['a?. 1,1'],
    ],
    [
      '(a?.f)()',
      [
        {
          n: 3,
          f() {
            return this.n;
          },
        },
      ],
      ['a?. 1,0'],
    ],
    ['[delete a?.b, a?.b]', [null, { b: 1 }], ['a?. 1,1', 'a?. 1,1']],
    [
      'new (class extends a { f() { return super.f?.() } n = 4 })().f()',
      [
        class {
          f() {
            return this.n;
          }
        },
      ],
      ['super.f?. 1,0'],
    ],
    ['a?.b && a?.b?.c || 0', [null, { b: { c: 1 } }], ['a?. 1,1', 'a?.b 1,1', 'a?. 1,0', 'a?.b?. 1,0', 'a?.b?.c 1,0']],
  ])('%s gives what it did, and counts each link that is reached', (expression, inputs, outcomes) => {
    const source = `return (a) => ${expression}`;
    const measured = load(source);
    expect(inputs.map(measured.f)).toEqual(inputs.map(new Function(source)()));
    expect(measured.outcomes()).toEqual(outcomes);
  });

  test('reads a getter once, which may have chains of its own', () => {
    const { f, outcomes } = load(`let reads = 0; const other = null;
const a = { n: 5, get f() { reads++; other?.x?.y; return function () { return this.n; }; } };
return () => [a?.f?.(), reads];`);
    expect([f(), outcomes()]).toEqual([
      [5, 1],
      ['other?. 0,1', 'other?.x?. 0,0', 'a?. 1,0', 'a?.f?. 1,0'],
    ]);
  });
});

test('a statement that starts with a decision does not join the line before it', () => {
  const { f } = load(
    'return (a) => {\n  const one = 1\n  a?.push(one)\n  const two = 2\n  a && a.push(two)\n  return a\n}',
  );
  expect(f([])).toEqual([1, 2]);
});

test('a decision under ?? is one of its own, and a function in one stays nameless', () => {
  const { f, outcomes } = load('return (a, b) => [(a && b) ?? (a || 1), (function () {} || a).name]');
  expect([f(null, 1), outcomes()]).toEqual([
    [1, ''],
    ['a 0,1', 'a 0,1'],
  ]);
});

test('a row of one operator has no limit, and a mixed decision past its limit is named', () => {
  const row = (length) => Array.from({ length }, (_, i) => `a === ${i}`).join(' || ');
  const [long, largest, tooLarge] = [row(200), `a && (${row(25)})`, `a && (${row(26)})`].map((test) =>
    load(`return (a) => ${test} ? 1 : 0`),
  );
  for (const { f } of [long, largest, tooLarge]) f(24);
  expect(long.outcomes().filter((each) => !each.endsWith(' 0,0'))).toEqual(['a === 24 1,0']);
  expect(largest.outcomes().filter((each) => !each.endsWith(' 0,0'))).toEqual(['a 1,0', 'a === 24 1,0']);
  expect([tooLarge.outcomes(), tooLarge.warnings]).toEqual([[], [expect.stringContaining('more than 26 conditions')]]);
});

test('the text of a reprinted function runs elsewhere', () => {
  const { f } = load('return (a, b) => (a?.x || b) && !a', WITH_CONDITIONS, { reprinted: true });
  expect(new Function(`"use strict"; return ${withoutCounters(String(f))}`)()(null, 1)).toBe(true);
});

test('an ignore hint leaves conditions out', () => {
  const source =
    'return (a) => {\n  /* istanbul ignore next */\n  if (a && a.b) a();\n  /* c8 ignore next */\n  a?.c;\n  return a || 1;\n}';
  expect(load(source).outcomes()).toEqual(['a 0,0']);
});

// A generated project for mocha: features of ten modules each, on top of helpers that all of them share.
const FUNCTIONS = 8;
const HELPERS = 100;
const FEATURES = 190;
const MODULES = 10;
const TEST_FILES = 500;
const TESTS = 20;

export const SIZE = { sources: HELPERS + FEATURES * MODULES, testFiles: TEST_FILES, tests: TEST_FILES * TESTS };

const many = (length, make) => Array.from({ length }, (_, i) => make(i));

/** Each function branches on its input, so that tests of one file take different ways. */
function step(name, call) {
  return `exports.${name} = function ${name}(order) {
  const items = order.items.filter((item) => item.price > 0);
  let total = 0;
  for (const item of items) total += item.price * (item.amount ?? 1);
  if (total % 3 === 0) total += 1;
  else if (total % 5 === 0) total += 2;
  if (!Number.isFinite(total)) throw new Error('${name} has no total');
  return total + ${call};
};
`;
}

/** `untouched` is the number of functions that no test calls, in each file. */
export function generatedSuite({ untouched }) {
  let seed = 1;
  const random = (below) => {
    seed = (seed * 48271) % 2147483647;
    return seed % below;
  };
  // A few helpers are used by nearly every test, and most by few.
  const helper = () => random(1 + random(1 + random(HELPERS)));
  const unused = many(untouched, (i) => step(`unused${i}`, '0')).join('');
  const files = {};

  for (let i = 0; i < HELPERS; i++)
    files[`src/helpers/h${i}.js`] = many(FUNCTIONS, (f) => step(`f${f}`, '0')).join('') + unused;
  for (let feature = 0; feature < FEATURES; feature++) {
    for (let i = 0; i < MODULES; i++) {
      const next = i + 1 < MODULES ? `./m${i + 1}.js` : `../helpers/h${helper()}.js`;
      const imports = `const next = require('${next}');\nconst helper = require('../helpers/h${helper()}.js');\n`;
      const steps = many(FUNCTIONS, (f) =>
        step(`f${f}`, `helper.f${random(FUNCTIONS)}(order) + next.f${(f + i) % FUNCTIONS}(order)`),
      );
      files[`src/feature${feature}/m${i}.js`] = imports + steps.join('') + unused;
    }
  }
  for (let i = 0; i < TEST_FILES; i++) {
    const tests = many(
      TESTS,
      (t) => `  it('totals an order of kind ${t}', () => {
    const order = { items: Array.from({ length: 20 }, (_, i) => ({ price: (i * ${1 + random(999)}) % ${50 + random(50)} })) };
    assert.ok(own.f${t % FUNCTIONS}(order) + other.f${random(FUNCTIONS)}(order) > 0);
  });
`,
    );
    files[`test/t${i}.test.js`] = `const assert = require('node:assert');
const own = require('../src/feature${i % FEATURES}/m0.js');
const other = require('../src/feature${random(FEATURES)}/m5.js');
describe('suite ${i}', () => {
${tests.join('')}});
`;
  }
  return { files };
}

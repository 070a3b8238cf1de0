// A module with every kind of counter, and the calls of it that a runner's tests make.
import { project } from './project.js';

export function shop({ types = true, exported = 'export' } = {}) {
  const type = (text) => (types ? `: ${text}` : '');
  const code = `const RATE = 2, { floor } = Math, half = (n${type('number')}) => floor(n / RATE);
class Cart {
  items${type('number[]')} = [];
  describe = () => this.items.join();
  add(price = 1) { if (price < 0) throw new Error('negative'); this.items.push(price); }
  get total() {
    let sum = 0;
    for (const price of this.items) if (price > 5) sum += half(price);
    return sum;
  }
}
async function checkout(prices${type('number[]')}, code${types ? '?: string' : ''}) {
  const cart = new Cart();
  prices.forEach((price) => cart.add(price || undefined));
  if (code) {
    await code;
  }
  switch (code) {
    case 'free':
      return 0;
    default:
      return cart.total > 3 ? cart.total : (code?.length ?? -1);
  }
}
function unused() {
  /* istanbul ignore next */
  if (RATE) return 1;
  return 2;
}
`;
  return `${code}${exported === 'export' ? 'export' : 'module.exports ='} { checkout, unused };\n`;
}

export const CALLS = {
  a: `expect(await checkout([0, 8])).toBe(4);`,
  b: `expect([await checkout([1], 'free'), await checkout([], 'x')]).toEqual([0, 1]);`,
};

/** Two test files. `header` gives them `checkout`. */
export function testFiles(header, ending) {
  return Object.fromEntries(
    Object.entries(CALLS).map(([name, call]) => [
      `${name}.test.${ending}`,
      `${header}\ntest('${name}', async () => {\n  ${call}\n});\n`,
    ]),
  );
}

/** The records of making the same calls in plain Node.js, in a process for each test file. */
export function directRecords(path, source) {
  const script = (call) =>
    `const expect = () => ({ toBe() {}, toEqual() {} });\nconst { checkout } = await import('./${path}');\n${call}`;
  const box = project({ [path]: source, 'a.test.mjs': script(CALLS.a), 'b.test.mjs': script(CALLS.b) });
  return box.measure(['node', '-e', "require('child_process').execSync('node a.test.mjs && node b.test.mjs')"]).files;
}

/** dascov's own lines in a run's standard error, but for those that only inform. */
export function complaints({ stderr }) {
  return stderr.match(/^dascov: (?!using the coverage settings|wrote ).*/gm) ?? [];
}

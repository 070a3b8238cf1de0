// A small project in git, whose tests are recorded one by one.
import { expect } from 'vitest';
import { project } from './project.js';

export const math = `const UNIT = table();
function table() {
  return 1;
}
exports.add = (a, b) => {
  return a + b;
};
exports.mul = (a, b) => {
  const scale = (n) => n * UNIT;
  return scale(
    a * b,
  );
};
exports.idle = () => {
  return 0;
};
`;

export const NODE_TEST = `const { describe, it, afterEach } = require('node:test');`;

/** `header` gives a test file its `describe` and `it`. */
export function mathFiles(header) {
  return {
    '.gitignore': 'node_modules\n',
    'src/math.js': math,
    'test/add.test.js': `${header}
describe('sums', () => {
  it('adds', () => { require('../src/math.js').add(1, 2); });
  it('waits', async () => { await new Promise((done) => setTimeout(done, 5)); require('../src/math.js').add(1, 2); });
  it('rests', () => {});
  it.skip('sleeps', () => {});
});`,
    'test/mul.test.js': `${header}\nit('multiplies', () => { require('../src/math.js').mul(1, 2); });`,
  };
}

export function recordable(files) {
  const box = project(files, { tools: true });
  const lines = ({ stdout }) => stdout.split('\n').filter(Boolean);
  const commit = () => {
    box.git('add', '.');
    box.git('commit', '-qm', 'step');
  };
  box.git('init', '-q', '-b', 'main');
  commit();
  box.git('checkout', '-qb', 'topic');
  return {
    ...box,
    commit,
    record(command, { flags = [], status = 0 } = {}) {
      const result = box.measure(command, { flags: ['--per-test', ...flags] });
      expect(result.status, result.stdout + result.stderr).toBe(status);
      return result;
    },
    who: (place, flags = '') => lines(box.dascov(`who ${place}${flags}`)),
    /** The names, without folder and ending, of the test files that these edits select. The edits are then undone. */
    affected(edits, flags = '') {
      box.write(edits);
      const result = box.dascov(`affected --since main${flags}`);
      expect(result.status, result.stderr).toBe(0);
      box.git('checkout', '-q', '.');
      box.git('clean', '-qfd', '-e', 'coverage', '-e', '*.index');
      return lines(result).map((path) => /([^/.]+)[^/]*$/.exec(path)[1]);
    },
  };
}

export const edited = (from, to) => ({ 'src/math.js': math.replace(from, to) });

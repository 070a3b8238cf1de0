// A program can damage any file in the run's folder. No flag lets a gate pass on what is left.
import { expect, test } from 'vitest';
import { project } from '../support/project.js';

const DAMAGES = {
  overwritten: `fs.writeFileSync(path, 'garbage!\\n')`,
  emptied: `fs.writeFileSync(path, '')`,
  deleted: 'fs.rmSync(path)',
  'cut in half': 'fs.truncateSync(path, fs.statSync(path).size >> 1)',
  'changed in its last byte': `const bytes = fs.readFileSync(path);
    bytes[bytes.length - 1] ^= 1;
    fs.writeFileSync(path, bytes)`,
  'added to': `fs.appendFileSync(path, 'garbage!\\n')`,
  'given other JSON': `fs.appendFileSync(path, '5\\n')`,
};
const LOSING_ALL = ['overwritten', 'emptied', 'deleted'];

/** The child alone runs half.js. Its parent then damages the files whose names match. */
function runDamaging(name, damage, flags = []) {
  const box = project({
    'half.js': 'exports.used = () => {\n  return 1;\n};\nexports.unused = () => {\n  return 2;\n};',
    'test/child.js': `require('../half.js').used();`,
    'test/parent.js': `const fs = require('node:fs');
      require('node:child_process').execFileSync(process.execPath, ['test/child.js']);
      const { folder } = JSON.parse(process.env.DASCOV_RUN);
      const names = fs.readdirSync(folder).filter((name) => ${name}.test(name));
      for (const path of names.map((name) => folder + '/' + name)) {
        ${DAMAGES[damage]};
      }
      console.log('damaged', names.length);`,
  });
  const result = box.measure('node test/parent.js', {
    flags: ['--lines', '50', '--allow-unmeasured', '--allow-empty', ...flags],
  });
  expect(result.stdout).toMatch(/damaged [1-9]/);
  return result;
}

test.each([
  ...[...LOSING_ALL, 'cut in half', 'added to'].map((damage) => [/\.counters$/, damage, []]),
  ...Object.keys(DAMAGES).map((damage) => [/\.record$/, damage, []]),
  ...[/^log$/, /^runners$/, /^scripts$/, /^outputs$/, /^threads$/, /^settings/].flatMap((name) =>
    LOSING_ALL.map((damage) => [name, damage, []]),
  ),
  [/^threads$/, 'given other JSON', []],
  [/^log$/, 'added to', []],
  [/^runners$/, 'added to', []],
  ...[...LOSING_ALL, 'added to'].map((damage) => [/\.tests$/, damage, ['--per-test']]),
])('%s, %s, fails a gate that allows unmeasured code', (name, damage, flags) => {
  const { status, stderr } = runDamaging(name, damage, flags);
  expect(stderr).toMatch(/damaged|deleted or overwritten|cut short|layout of 1 file with counts is missing/);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(2);
});

test.each([
  [/^owner$/, 'deleted'],
  [/\.counters$/, 'changed in its last byte'],
])('%s, %s, costs no count', (name, damage) => {
  const { status, files } = runDamaging(name, damage);
  expect([status, files['half.js'].lines]).toEqual([0, { 1: 1, 2: 1, 4: 1, 5: 0 }]);
});

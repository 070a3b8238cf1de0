import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';

/** Ends once the cache has so many entries, though it has loaded fewer files itself. */
const waitFor = (entries) => `
const timer = setInterval(() => {
  const names = require('fs').readdirSync('node_modules/.cache/dascov').filter((name) => !name.endsWith('.tmp'));
  if (names.length >= ${entries}) clearInterval(timer);
}, 10);`;

test.runIf(availableParallelism() > 1)('a file that is instrumented ahead counts only if the program loads it', () => {
  const box = project({
    'node_modules/.keep': '',
    'a.js': `require('./first.js');
if (process.argv[2]) require('./later.js').f();
if (false) require('./missing.js'), require('./broken.js');${waitFor(3)}`,
    'first.js': 'exports.x = 1;',
    'later.js': 'exports.f = () => 1;',
    'broken.js': 'not a program',
  });
  const entries = () => readdirSync(box.path('node_modules/.cache/dascov'));

  const cold = box.measure('node a.js');
  expect([cold.status, cold.stderr, Object.keys(cold.files)]).toEqual([0, '', ['a.js', 'first.js']]);
  expect(entries()).toHaveLength(3);

  expect(box.measure('node a.js later').files['later.js'].functions).toEqual({ f: 1 });
  expect(entries()).toHaveLength(3);
});

// Merging saved runs. A real run of a made-up project is saved once, and copied for each shard.
import { copyFileSync, mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { check, mb, ms, table, timeNode } from './timing.js';
import { dascovBin, workspace } from './workspace.js';

const FUNCTIONS = 40;
const SHARD_COUNTS = [1, 10, 100, 200];

const each = (count, make) => Array.from({ length: count }, (_, i) => make(i));
// The names give each file a layout of its own.
const handler = (file) => (i) =>
  `exports.f${file}_${i} = (n) => {\n  if (n > ${i}) {\n    return n - 1;\n  }\n  return n + 1;\n};\n`;

const row = table('Merging saved runs', ['Source', 'One run', 'Runs', 'Time', 'Peak']);
for (const files of [500, 2000]) {
  const place = workspace({
    files: {
      ...Object.fromEntries(each(files, (file) => [`src/module-${file}.js`, each(FUNCTIONS, handler(file)).join('')])),
      'test/all.js': `for (let file = 0; file < ${files}; file++)
        for (const call of Object.values(require('../src/module-' + file + '.js'))) call(file);`,
    },
  });
  const path = (name) => join(place.dir, name);
  timeNode([dascovBin, 'run', '--no-cache', '--temp-dir', 'kept', '-r', 'dascov', '--', 'node', 'test/all.js'], place);
  mkdirSync(path('shards'));
  const shards = each(SHARD_COUNTS.at(-1), (shard) => `shards/${shard}.dascov`);
  for (const shard of shards) copyFileSync(path('coverage/run.dascov'), path(shard));
  const size = mb(statSync(path(shards[0])).size / 1e6);
  for (const count of SHARD_COUNTS) {
    const result = timeNode([dascovBin, 'report', ...shards.slice(0, count), '-r', 'lcov=-'], place);
    const calls = result.stdout.match(new RegExp(`^FNDA:${count},`, 'gm'));
    check(calls?.length === files * FUNCTIONS, `${count} runs did not add up`);
    const statements = (files * FUNCTIONS * 4).toLocaleString('en');
    row(`${files} files, ${statements} statements`, size, count, ms(result.milliseconds), mb(result.megabytes));
  }
  place.remove();
}

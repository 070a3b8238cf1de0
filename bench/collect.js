// Collecting the counters of many short processes that share a large module: the time from the end of the
// last process to the end of dascov, and dascov's own peak memory.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, mb, ms, table, timeNode } from './timing.js';
import { tools, workspace } from './workspace.js';

const place = workspace({
  copies: ['lodash'],
  files: {
    'peak.cjs': `process.on('exit', () => console.log(Date.now(), process.resourceUsage().maxRSS));`,
    'many.sh': `seq "$1" | xargs -P 2 -I {} node lodash/lodash.js; node -p 'Date.now()'`,
  },
});
const row = table('Collecting', ['Processes that load lodash', 'Collecting and writing', "dascov's peak"]);
for (const count of [5, 125, 250, 500]) {
  const { stdout } = timeNode(['--require', './peak.cjs', ...tools.dascov, 'sh', 'many.sh', String(count)], place);
  const [programEnded, dascovEnded, kilobytes] = stdout.trim().split(/\s+/).map(Number);
  check(
    new RegExp(`^DA:\\d+,${count}$`, 'm').test(readFileSync(join(place.dir, 'dascov/lcov.info'), 'utf8')),
    `no line ran ${count} times`,
  );
  row(count, ms(dascovEnded - programEnded), mb((kilobytes * 1024) / 1e6));
}
place.remove();

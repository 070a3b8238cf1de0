// `npm run bench` runs all the benchmarks, and `npm run bench -- commands html` those named.
// It installs the peers with `npm install`: `npm ci` refuses a lockfile that lacks one's addons for other platforms.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';

const TIMED = [
  'commands',
  'runners',
  'bun',
  'instrument',
  'tracing',
  'conditions',
  'collect',
  'tracefiles',
  'formats',
  'saved-runs',
  'writers',
  'html',
  'html-tests',
  'per-test',
  'browser',
];

console.log(`Node.js ${process.versions.node}, ${cpus().length} cores (${cpus()[0].model})`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : TIMED) {
  execFileSync(
    process.execPath,
    ['--expose-gc', '--max-old-space-size=8192', join(import.meta.dirname, `${name}.js`)],
    { stdio: 'inherit' },
  );
}

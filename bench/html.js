// The HTML report of 5,000 files and 500,000 lines, from one coverage-final.json, against istanbul's reporter.
// The time for writing is that of the whole command, less that of one which only reads the same input.
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchChromium } from '../test/support/chromium.js';
import { check, inTurns, median, ms, table, timeNode, times } from './timing.js';
import { dascovBin, workspace } from './workspace.js';

const FILES = 5000;

/** Ten functions of ten lines. */
function source(file) {
  const one = (i) => `exports.handle${i} = function (request, limit = ${(file * 31 + i * 17) % 997}) {
  const size = request.length * ${(file * i) % 89} + ${file % 13};
  if (size > limit) {
    return { status: 'too large for handler ${file}/${i}', size };
  }
  // Requests of kind ${(file * 7 + i) % 1009} are trimmed first.
  const text = request.trim() || 'empty';
  return { status: 'ok', text };
};

`;
  return Array.from({ length: 10 }, (_, i) => one(i)).join('');
}

const paths = Array.from({ length: FILES }, (_, i) => `src/area-${i % 20}/part-${(i >> 5) % 10}/module-${i}.js`);
const place = workspace({
  files: {
    ...Object.fromEntries(paths.map((path, i) => [path, source(i)])),
    'test.js': `${JSON.stringify(paths)}.forEach((path, i) => Object.values(require('./' + path)).slice(i % 7).forEach((handle) => handle('request')));`,
    'peer.js': `const map = require('istanbul-lib-coverage').createCoverageMap(require('./coverage/coverage-final.json'));
require('istanbul-reports').create(process.argv[2]).execute(require('istanbul-lib-report').createContext({ dir: 'istanbul', coverageMap: map }));`,
  },
});
timeNode([dascovBin, 'run', '-r', 'json', '-r', 'lcov', '--', 'node', 'test.js'], place);

const page = join(place.dir, 'coverage/index.html');
const runs = inTurns(
  {
    dascov: () => timeNode([dascovBin, 'report', 'coverage/coverage-final.json', '-r', 'html'], place),
    dascovReading: () => timeNode([dascovBin, 'report', 'coverage/coverage-final.json', '-r', 'totals'], place),
    istanbul() {
      rmSync(join(place.dir, 'istanbul'), { recursive: true, force: true });
      return timeNode(['peer.js', 'html'], place);
    },
    istanbulReading: () => timeNode(['peer.js', 'none'], place),
    fromLcov: () => timeNode([dascovBin, 'report', 'coverage/lcov.info', '-r', 'html=from-lcov.html'], place),
  },
  5,
);
const theirs = readdirSync(join(place.dir, 'istanbul'), { recursive: true }).map((name) =>
  statSync(join(place.dir, 'istanbul', name)),
);
const theirBytes = theirs.filter((stats) => stats.isFile()).reduce((sum, { size }) => sum + size, 0);
check(theirs.length > FILES && readFileSync(page, 'utf8').includes(paths.at(-1)), 'a report lacks files');

const row = table('The HTML report', ['Reporter', 'Writing', 'Whole command', 'Size']);
const writing = (name) => runs[name].milliseconds - runs[`${name}Reading`].milliseconds;
const size = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
const ourBytes = statSync(page).size;
row('istanbul', ms(writing('istanbul')), ms(runs.istanbul.milliseconds), size(theirBytes));
row('dascov', ms(writing('dascov')), ms(runs.dascov.milliseconds), size(ourBytes));
row(
  'istanbul ÷ dascov',
  times(writing('istanbul') / writing('dascov')),
  times(runs.istanbul.milliseconds / runs.dascov.milliseconds),
  times(theirBytes / ourBytes),
);
row('dascov, from LCOV', '', ms(runs.fromLcov.milliseconds), size(statSync(join(place.dir, 'from-lcov.html')).size));

const browser = await launchChromium();
const opened = [];
for (let round = 0; round < 3; round++) {
  const tab = await browser.newPage();
  const start = performance.now();
  await tab.goto(pathToFileURL(page).href);
  await tab.locator('.tile').first().waitFor();
  const shown = performance.now() - start;
  await tab.fill('input', 'module-4999');
  await tab.keyboard.press('Enter');
  await tab.locator('.line').first().waitFor();
  opened.push([shown, performance.now() - start]);
  await tab.close();
}
console.log(
  `\nThe overview is drawn after ${ms(median(opened.map(([shown]) => shown)))}; a file is found and open after ${ms(median(opened.map(([, open]) => open)))}.`,
);
await browser.close();
place.remove();

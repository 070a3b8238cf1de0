// The HTML report from one coverage-final.json, against istanbul's reporter: of 5,000 generated files with 500,000
// lines, and of real packages, which compress less.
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

const PEER = `const map = require('istanbul-lib-coverage').createCoverageMap(require('./coverage/coverage-final.json'));
require('istanbul-reports').create(process.argv[2]).execute(require('istanbul-lib-report').createContext({ dir: 'istanbul', coverageMap: map }));`;

/** Measures the project's test.js, and reports on that. */
function compare(title, place, options) {
  timeNode([dascovBin, 'run', ...options, '-r', 'json', '-r', 'lcov', '--', 'node', 'test.js'], place);
  const report = (input, reporter) => () => timeNode([dascovBin, 'report', `coverage/${input}`, '-r', reporter], place);
  const runs = inTurns({
    dascov: report('coverage-final.json', 'html'),
    dascovReading: report('coverage-final.json', 'totals'),
    istanbul() {
      rmSync(join(place.dir, 'istanbul'), { recursive: true, force: true });
      return timeNode(['peer.js', 'html'], place);
    },
    istanbulReading: () => timeNode(['peer.js', 'none'], place),
    fromLcov: report('lcov.info', 'html=from-lcov.html'),
    fromLcovReading: report('lcov.info', 'totals'),
  });
  const read = (name) => readFileSync(join(place.dir, name), 'utf8');
  const bytesOf = (name) => statSync(join(place.dir, name)).size;
  const paths = read('coverage/lcov.info').match(/(?<=^SF:).*/gm);
  const theirs = readdirSync(join(place.dir, 'istanbul'), { recursive: true }).filter((name) =>
    /\.(?:html|css|png)$/.test(name),
  );
  check(theirs.length > paths.length && read('coverage/index.html').includes(paths.at(-1)), 'a report lacks files');
  const theirBytes = theirs.reduce((sum, name) => sum + bytesOf(`istanbul/${name}`), 0);
  const ourBytes = bytesOf('coverage/index.html');

  const row = table(`The HTML report of ${paths.length.toLocaleString('en')} ${title}`, [
    'Reporter',
    'Writing',
    'Whole command',
    'Size',
  ]);
  const writing = (name) => runs[name].milliseconds - runs[`${name}Reading`].milliseconds;
  const figures = (name, bytes) => [ms(writing(name)), ms(runs[name].milliseconds), `${(bytes / 1e6).toFixed(1)} MB`];
  row('istanbul', ...figures('istanbul', theirBytes));
  row('dascov', ...figures('dascov', ourBytes));
  row(
    'istanbul ÷ dascov',
    times(writing('istanbul') / writing('dascov')),
    times(runs.istanbul.milliseconds / runs.dascov.milliseconds),
    times(theirBytes / ourBytes),
  );
  row('dascov, from LCOV', ...figures('fromLcov', bytesOf('from-lcov.html')));
}

const paths = Array.from({ length: FILES }, (_, i) => `src/area-${i % 20}/part-${(i >> 5) % 10}/module-${i}.js`);
const place = workspace({
  files: {
    ...Object.fromEntries(paths.map((path, i) => [path, source(i)])),
    'test.js': `${JSON.stringify(paths)}.forEach((path, i) => Object.values(require('./' + path)).slice(i % 7).forEach((handle) => handle('request')));`,
    'peer.js': PEER,
  },
});
compare('generated files', place, []);

const browser = await launchChromium();
const opened = [];
for (let round = 0; round < 3; round++) {
  const tab = await browser.newPage();
  const start = performance.now();
  await tab.goto(pathToFileURL(join(place.dir, 'coverage/index.html')).href);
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

const PACKAGES = ['es-abstract', 'lodash', 'semver', 'acorn'];
const real = workspace({
  copies: PACKAGES,
  files: {
    'test.js': `require('./es-abstract'); require('./lodash/array'); require('./semver').satisfies('1.2.3', '^1');
require('./acorn').parse(String(require('./lodash').runInContext), { ecmaVersion: 2024 });`,
    'peer.js': PEER,
  },
});
compare('real files', real, [
  '--all',
  ...PACKAGES.flatMap((name) => ['--include', `${name}/`]),
  '--exclude',
  '*.min.js',
  '--exclude',
  '*.ts',
]);
real.remove();

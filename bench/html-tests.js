// What the tests of a `--per-test` run add to the HTML report: 10,000 tests over 2,000 files. Each test runs a
// function in 20 scattered files, and one that all share.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchChromium } from '../test/support/chromium.js';
import { inTurns, median, ms, table, timeNode } from './timing.js';
import { dascovBin, workspace } from './workspace.js';

const [FILES, TEST_FILES, TESTS_EACH] = [2000, 2, 5000];

const handler = (file, i) => `exports.handle${i} = function (request) {
  const size = request.length * ${(file * i) % 89};
  if (size > ${(file * 31 + i * 17) % 997}) {
    return { status: 'too large for handler ${file}/${i}', size };
  }
  return { status: 'ok', text: request.trim() };
};
`;

const suite = (number) => `const { test } = require('node:test');
const modules = Array.from({ length: ${FILES} }, (_, i) => require('../src/module-' + i + '.js'));
let seed = ${number + 1};
const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
for (let i = 0; i < ${TESTS_EACH}; i++) test('request ' + i + ' of kind ' + below(1e6) + ' is answered', () => {
  modules[0].handle0('a');
  for (let call = 0; call < 20; call++) modules[below(${FILES})]['handle' + below(10)]('request');
});`;

const many = (length, make) => Array.from({ length }, (_, i) => make(i));
const sources = many(FILES, (file) => [`src/module-${file}.js`, many(10, (i) => handler(file, i)).join('')]);
const suites = many(TEST_FILES, (i) => [`test/${i}.test.js`, suite(i)]);
const place = workspace({ files: Object.fromEntries([...sources, ...suites]) });
const command = ['node', '--test', '--test-reporter=dot', ...suites.map(([path]) => path)];
timeNode([dascovBin, 'run', '--per-test', '-r', 'json', '--', ...command], place);

const report = (...words) => timeNode([dascovBin, 'report', 'coverage/coverage-final.json', ...words], place);
const runs = inTurns({
  without: () => report('-r', 'html=without.html'),
  with: () => report('-r', 'html=with.html', '--index', 'coverage/tests.index'),
});

const browser = await launchChromium();
const opened = { without: [], with: [] };
for (let round = 0; round < 5; round++) {
  for (const name of ['without', 'with']) {
    const tab = await browser.newPage();
    const url = pathToFileURL(join(place.dir, `${name}.html`)).href;
    const took = [];
    const time = async (act, selector) => {
      const start = performance.now();
      await act();
      await tab.waitForFunction((wanted) => document.querySelector(wanted), selector);
      took.push(performance.now() - start);
    };
    await time(() => tab.goto(url), '.tile');
    await time(() => tab.goto(`${url}#file=src/module-0.js&line=2`), '.line');
    if (name === 'with') {
      await time(() => tab.goto(`${url}#tests`), '.panel .test-list a');
      await time(() => tab.evaluate(() => document.querySelector('.test-list li:nth-child(9) a').click()), '.spans a');
    }
    opened[name].push(took);
    await tab.close();
  }
}
await browser.close();

const HEADS = ['Index', 'Whole command', 'Size', 'Overview', 'A file', 'All tests', 'A test'];
const row = table('The HTML report of 10,000 tests over 2,000 files', HEADS);
for (const [name, rounds] of Object.entries(opened)) {
  const size = `${(statSync(join(place.dir, `${name}.html`)).size / 1e6).toFixed(1)} MB`;
  const steps = many(4, (step) => (step < rounds[0].length ? ms(median(rounds.map((took) => took[step]))) : ''));
  row(name, ms(runs[name].milliseconds), size, ...steps);
}
place.remove();

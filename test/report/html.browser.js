import { symlinkSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { project, tracefile } from '../support/project.js';
import { ODD_NAME, testedProject } from './tested-project.js';

let browser;
beforeAll(async () => {
  browser = await launchChromium();
}, 60_000);
afterAll(() => browser.close());

/** Writes a report and opens it. Every test fails on a console error or a request for anything else. */
async function open(box, words, { hash = '', ...options } = {}) {
  box.dascov(`-r html ${words}`);
  const url = pathToFileURL(box.path('coverage/index.html')).href;
  const page = await browser.newPage(options);
  const trouble = [];
  page.on('console', (message) => trouble.push(message.text()));
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('request', (request) => request.url().split('#')[0] === url || trouble.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(trouble).toEqual([]);
  });
  await page.goto(url + hash);
  return page;
}

const texts = (page, selector) => expect.poll(() => page.locator(selector).allTextContents(), { timeout: 5000 });
const NAMES = '.rows .name a';

const library = () =>
  project({
    'main.js': `require('./lib/math.js').sign(1);\nrequire('./lib/text/case.js');`,
    'lib/math.js': `exports.sign = (n) => {\n  return n > 0 ? 'plus' : 'minus';\n};\n${'// filler\n'.repeat(300)}exports.never = function () {\n  let a = 1;\n  return a;\n};`,
    'lib/text/case.js': 'exports.upper = (text) =>\n  text.toUpperCase();',
  });

test('the overview gives totals, verdicts and the functions to test next', async () => {
  const page = await open(library(), '--lines 90 - main.js');
  await texts(page, '.card strong').toEqual(['66.7%', '50%', '33.3%', '66.7%']);
  await texts(page, '.verdicts li').toEqual([expect.stringMatching(/^✕ Failedlines: 66\.67%/)]);
  await texts(page, '.worst code').toEqual(['never', 'upper']);
  await page.click('.worst a');
  await texts(page, '.current code').toEqual(['exports.never = function () {']);
});

test('the table sorts, folds and searches, and Back finds it as it was', async () => {
  const page = await open(library(), '- main.js');
  await texts(page, NAMES).toEqual(['lib/', 'math.js', 'text/', 'case.js', 'main.js']);
  await page.getByRole('button', { name: 'Lines' }).click();
  await texts(page, NAMES).toEqual(['lib/', 'text/', 'case.js', 'math.js', 'main.js']);
  await page.getByRole('button', { name: 'Lines' }).click();
  await page.getByRole('button', { name: 'Contents of lib/' }).click();
  await texts(page, NAMES).toEqual(['main.js', 'lib/']);
  await page.keyboard.press('/');
  await page.keyboard.type('CASE lib');
  await texts(page, NAMES).toEqual(['lib/text/case.js']);
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await texts(page, 'h1 a').toEqual(['project', 'lib', 'text', 'case.js']);
  await page.goBack();
  await texts(page, NAMES).toEqual(['lib/text/case.js']);
});

test('the treemap gives area by lines, and drills down', async () => {
  const page = await open(
    project({ 'c.lcov': tracefile('big/a.c', Array(300).fill(1)) + tracefile('small/b.c', Array(100).fill(0)) }),
    'c.lcov',
  );
  const area = async (title) => {
    const { width, height } = await page.locator(`.tile[title^="${title}"]`).boundingBox();
    return width * height;
  };
  expect((await area('big/:')) / (await area('small/:'))).toBeCloseTo(3, 0);
  await page.locator('.tile[title^="small/:"]').click({ position: { x: 20, y: 8 } });
  await texts(page, '.tile').toEqual(['b.c0%']);
});

test('files too small to draw share one tile', async () => {
  const small = Array.from({ length: 5000 }, (_, i) => tracefile(`lib/${i}.c`, [i % 4])).join('');
  const page = await open(project({ 'c.lcov': small + tracefile('lib/big.c', Array(5000).fill(1)) }), 'c.lcov');
  await texts(page, '.tile').toEqual(['lib/88%', 'big.c100%', '5,000 small ones75%']);
});

test('the source has colours, counts and the very arm that never ran, and keys go from miss to miss', async () => {
  const page = await open(library(), '- main.js', { hash: '#file=lib/math.js' });
  await texts(page, '[data-line="2"] :is(.count, .t-keyword, mark)').toEqual(['1×', 'return', "'minus'"]);
  expect(await page.locator('.line').count()).toBeLessThan(100);
  for (const [key, line] of [
    ['n', '2'],
    ['n', '304'],
    ['n', '2'],
    ['p', '304'],
  ]) {
    await page.keyboard.press(key);
    await texts(page, '.current .number').toEqual([line]);
  }
  expect(page.url()).toMatch(/#file=lib\/math\.js&line=304$/);
});

test('a deep link shows its line', async () => {
  const page = await open(library(), '- main.js', { hash: '#file=lib/math.js&line=305' });
  const { y } = await page.locator('.current').boundingBox();
  expect(y).toBeLessThan(page.viewportSize().height);
  await texts(page, '.current :is(.sign, code)').toEqual(['✕', '  let a = 1;']);
});

test('markup in a path, a name and the source stays text', async () => {
  const [path, source] = [
    '<img src=x onerror=alert(1)>&#%/</script>.py',
    '"</script><!--<script>alert(1)</script><img src=y>"',
  ];
  const page = await open(project({ [path]: source, 'c.lcov': tracefile(path, [0], 'FN:1,<b>f</b>') }), 'c.lcov');
  await texts(page, '.worst code').toEqual(['<b>f</b>']);
  await page.click('.worst a');
  await texts(page, '.line code').toEqual([source]);
  expect(await page.locator('img').count()).toBe(0);
});

test.each([
  ['missing.c', /not found/],
  ['short.c', /has 1 line, but the coverage reaches line 3/],
  ['../secret.c', /outside the root/],
  ['link.c', /outside the root/],
])('%s shows its figures, and why it has no source', async (path, reason) => {
  const box = project({ 'short.c': 'one', '../secret.c': 'a\nb\nc\n', 'c.lcov': tracefile(path, [1, 0, 0]) });
  symlinkSync('../secret.c', box.path('link.c'));
  const page = await open(box, 'c.lcov', { hash: `#file=${path}` });
  await texts(page, '.problem').toEqual([expect.stringMatching(reason)]);
  await texts(page, '.card strong, .ranges').toEqual(['33.3%', '2–3']);
});

test('with a change it opens on the change, with lost coverage apart', async () => {
  const box = project({
    'a.js': 'added();\nkept();\nlost();\n',
    'c.lcov': tracefile('a.js', [0, 1, 0]),
    'base.lcov': tracefile('a.js', [1, 1]),
    diff: '--- a/a.js\n+++ b/a.js\n@@ -0,0 +1 @@\n+added();\n',
  });
  const page = await open(box, 'c.lcov --diff diff --baseline base.lcov');
  await texts(page, '.card strong').toEqual(['0%', '1', '-66.67']);
  await page.click('.panel.lost .ranges a');
  await texts(page, '.line.changed code').toEqual(['added();']);
  await texts(page, '.line.lost.current code').toEqual(['lost();']);
});

test('it follows the theme, can be switched, and fits a phone', async () => {
  const page = await open(library(), '- main.js', { colorScheme: 'dark', viewport: { width: 360, height: 700 } });
  const brightness = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  expect(await brightness()).toBeLessThan(50);
  await page.click('.theme');
  expect(await brightness()).toBeGreaterThan(200);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});

const PER_TEST = 'run --per-test -- node --test test/a.test.js test/b.test.js';
const TEST_NAMES = '.test-list a > bdi';

test('the keyboard leads from a line to its tests, and from a test to its lines', async () => {
  const page = await open(testedProject(), PER_TEST, { hash: '#file=lib/math.js&line=1' });
  await texts(page, '.line .tests').toEqual(['2', '3', '2', '1', '', '', '', '2', '', '']);
  await page.keyboard.press('ArrowDown');
  await texts(page, TEST_NAMES).toEqual([ODD_NAME, 'plus', 'both']);
  await page.keyboard.press('t');
  await page.keyboard.press('Enter');
  await texts(page, 'h2.test-name > bdi').toEqual([ODD_NAME]);
  await texts(page, '.spans a').toEqual(['2', '4']);
  await page.keyboard.press('Enter');
  await texts(page, '.ran .number').toEqual(['2', '4']);
  await page.keyboard.press('ArrowDown');
  await texts(page, '.line-tests h2').toEqual(['Line 4']);
  await page.click('[data-line="5"] code');
  await texts(page, '.line-tests h2').toEqual(['Statement around line 5']);
  await texts(page, TEST_NAMES).toEqual([ODD_NAME]);
  await page.click('[data-line="9"] code');
  await texts(page, '.line-tests .empty').toEqual(['The index names no test for this line.']);
  await page.click('.unmark');
  await texts(page, '.ran').toEqual([]);
});

test('the list of tests is paged and searched, and Back finds it as it was', async () => {
  const page = await open(testedProject(), PER_TEST);
  await page.getByRole('link', { name: 'Tests' }).click();
  await texts(page, TEST_NAMES).toHaveLength(100);
  await page.click('.more');
  await texts(page, TEST_NAMES).toHaveLength(125);
  await page.keyboard.press('/');
  await page.keyboard.type('BOTH b.test');
  await page.keyboard.press('Enter');
  await texts(page, '.test-files bdi').toEqual(['lib/math.js', 'lib/text.js']);
  await page.goBack();
  await texts(page, '[role=status]').toEqual(['1 of 125 tests']);
});

test("a line's missed conditions are noted, and a component says that its markup is not counted", async () => {
  const files = {
    'a.js': 'if (process.pid || globalThis.b) globalThis.c = 1;',
    'A.vue': '<script>\nlet a = 1;\n</script>',
  };
  const box = project(files, { tools: true });
  const line = 'run --all --measure conditions -r html -- node a.js';
  await texts(await open(box, line, { hash: '#file=a.js' }), '.note').toContain(
    '`globalThis.b` never decided the result',
  );
  await texts(await open(box, line, { hash: '#file=A.vue' }), '.figures .position').toEqual([
    expect.stringContaining('Markup is not counted'),
  ]);
});

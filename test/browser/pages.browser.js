import { cpSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { driving, html, LAUNCH, measured, pageProject } from '../support/pages.js';
import { expectRefusal } from '../support/project.js';

const app = `function press(times) {
  return times > 5 ? 'many' : 'few';
}
async function spin() {
  for (let i = 0; i < 100000; i++) await step();
}
function step() {}
function leave() {}
document.body.onclick = () => { document.title = press(1); };
addEventListener('pagehide', leave);`;
const site = { 'public/index.html': html('/app.js', 'text/javascript'), 'public/app.js': app };

function instrumented(files, flags = '') {
  const box = pageProject({ ...site, ...files });
  const { status, stderr } = box.dascov(`instrument public dist${flags}`);
  expect([status, stderr]).toEqual([0, expect.stringContaining('Do not ship it')]);
  return box;
}

test.each(['playwright', 'puppeteer'])(
  'under %s nothing is lost to a reload, a loop of awaits or a close',
  (driver) => {
    const steps = `await page.click('p');\nawait page.reload();\nawait page.click('p');\nawait page.evaluate('spin()');`;
    const box = instrumented({ 'test/e2e.mjs': driving(steps, { driver }) });
    expect(box.node(['test/e2e.mjs'])).toMatchObject({ status: 0, stderr: '' });
    const { functions, branches } = measured(box)['public/app.js'];
    expect([functions, branches]).toMatchObject([{ press: 2, spin: 1, step: 100000 }, { 2: [[0, 2]] }]);
    // A handler of the last page runs only sometimes as the browser closes.
    expect([1, 2]).toContain(functions.leave);
  },
);

test.each(['playwright', 'puppeteer'])('under %s frames, popups and workers count once each', (driver) => {
  const box = instrumented({
    'public/index.html': `${html('/main.js')}<iframe src="/frame.html"></iframe>`,
    'public/main.js': `const heard = new Set();
const hear = ({ data }) => { document.title = heard.add(data).size; };
addEventListener('message', hear);
new Worker('/worker.js').onmessage = hear;
document.body.onclick = () => open('/popup.html');`,
    'public/frame.html': html('/frame.js'),
    'public/frame.js': `addEventListener('load', () => setTimeout(() => parent.postMessage('frame'), 50));`,
    'public/popup.html': html('/popup.js'),
    'public/popup.js': `setTimeout(() => opener.postMessage('popup'), 50);`,
    'public/worker.js': `setTimeout(() => postMessage('worker'), 50);`,
    'test/e2e.mjs': driving(
      `await page.click('p');\nwhile ((await page.title()) !== '3') await new Promise((done) => setTimeout(done, 50));`,
      { driver },
    ),
  });
  const files = measured(box);
  expect(['frame', 'popup', 'worker'].map((name) => files[`public/${name}.js`]?.lines)).toEqual([
    { 1: 1 },
    { 1: 1 },
    { 1: 1 },
  ]);
});

test('a file that runs in Node.js and in a page is one file', () => {
  const box = instrumented({
    'public/index.html': html('/main.mjs'),
    'public/main.mjs': `import { twice } from './shared.mjs';\ntwice(1);`,
    'public/shared.mjs': 'export function twice(n) {\n  return n * 2;\n}',
    'test/e2e.mjs': driving(`(await import('../public/shared.mjs')).twice(2);`),
  });
  expect(measured(box)['public/shared.mjs']).toMatchObject({ lines: { 2: 2 }, functions: { twice: 2 } });
});

test('a build can be moved, and one of other source, or without its layouts, passes no gate', () => {
  const box = instrumented({
    'test/e2e.mjs': driving(`await page.click('p');`, { start: 'const url = await serve(process.argv[2]);' }),
  });
  cpSync(box.path('dist'), box.path('../elsewhere/site'), { recursive: true });
  rmSync(box.path('dist'), { recursive: true });
  const command = 'node test/e2e.mjs ../elsewhere/site';
  expectRefusal(box.dascov(`run --lines 1 -- ${command}`), /layout of 1 file with counts is missing.*--layouts/);
  expect(measured(box, command, { flags: ['--layouts', '../elsewhere'] })['public/app.js'].functions.press).toBe(1);
  box.write({ 'public/app.js': `\n${app}` });
  const stale = box.dascov(`run --lines 1 --layouts ../elsewhere -r lcov=- -- ${command}`);
  expectRefusal(stale, /other source than today's.*public\/app\.js/);
  expect(stale.stdout).not.toContain('app.js');
});

test('of what a page makes up, nothing reaches the report', () => {
  const steps = `const id = JSON.parse(await (await import('node:fs/promises')).readFile('dist/dascov-layouts.json')).files[0].counters;
const message = (counts, number) => JSON.stringify({ from: 'x', number, counts });
const made = [{ path: '/etc/passwd' }, 'text', message({ '../../a.js': [1, 0, 1] }, 1), message({ [id]: [2, 0, -5] }, 2),
  message({ [id]: [2, 9, 1] }, 3), message({ [id]: [2, 0, 7, 1, 7] }, 4), message({ [id]: [1e12] }, 5)];
await page.evaluate((all) => Promise.all(all.map((each) => __dascovCounts(each))), made);`;
  const { files, stderr, status } = instrumented({ 'test/e2e.mjs': driving(steps) }).measure('node test/e2e.mjs');
  expect([status, Object.keys(files), files['public/app.js'].functions.press]).toEqual([0, ['public/app.js'], 0]);
  expect(stderr).toMatch(/not counts, and it was ignored/);
});

test('with --istanbul, a page offers the counts that dascov reports', () => {
  const steps = `await page.click('p');\n(await import('node:fs')).writeFileSync('theirs.json', await page.evaluate('JSON.stringify(__coverage__)'));`;
  const box = instrumented(
    { 'public/app.js': app.replace(/addEventListener.*/, ''), 'test/e2e.mjs': driving(steps) },
    ' --istanbul',
  );
  measured(box);
  expect(box.dascov('report theirs.json -r lcov=-').stdout).toBe(box.read('out.lcov'));
});

test("under Playwright's runner, a page's lines have their tests", () => {
  const spec = (name, step) => `import { test } from '@playwright/test';\nimport { serve } from './serve.mjs';
test.describe('page', () => { test('${name}', async ({ page }) => { await page.goto(await serve('dist')); ${step} }); });`;
  const box = instrumented({
    '.gitignore': 'node_modules\ndist\ntest-results',
    'playwright.config.mjs': `export default { workers: 1, use: { launchOptions: ${LAUNCH} } };`,
    'test/a.spec.mjs': spec('presses', `await page.click('p');`),
    'test/b.spec.mjs': spec('looks', ''),
  });
  for (const step of ['init -q -b main', 'add .', 'commit -qm base']) box.git(...step.split(' '));
  measured(box, 'playwright test', { flags: ['--per-test'] });
  expect(box.dascov('who public/app.js:2').stdout).toBe('test/a.spec.mjs > page > presses\n');
  box.write({ 'public/app.js': app.replace('> 5', '> 6') });
  expect(box.dascov('affected --since main').stdout).toBe('test/a.spec.mjs\n');
});

const typed = { 'src/app.ts': app.replace('(times)', '(times: number)'), 'index.html': html('/src/app.ts') };
const VITE = {
  start: `const vite = await (await (await import('vite')).createServer({ server: { host: '127.0.0.1', port: 0 }, optimizeDeps: { noDiscovery: true }, logLevel: 'error' })).listen();
const [url] = vite.resolvedUrls.local;`,
  end: 'await vite.close();',
};

test("Vite's dev server serves measured code", () => {
  const files = measured(pageProject({ ...typed, 'test/e2e.mjs': driving(`await page.click('p');`, VITE) }));
  expect([Object.keys(files), files['src/app.ts'].branches]).toEqual([['src/app.ts'], { 2: [[0, 1]] }]);
});

test('code that Vite serves to a browser which hands in nothing is missing data', () => {
  const box = pageProject({
    ...typed,
    'test/e2e.mjs': `${VITE.start}\nawait (await fetch(url + 'src/app.ts')).text();\n${VITE.end}`,
  });
  expectRefusal(box.dascov('run --lines 1 --allow-empty -- node test/e2e.mjs'), /no page sent its coverage/);
});

test('code that Vite compiles and no one asks for is not missing data', () => {
  const box = pageProject({
    ...typed,
    'src/server.mjs': 'export const a = 1;',
    'test/e2e.mjs': `import '../src/server.mjs';\n${VITE.start}\nawait vite.transformRequest('/src/app.ts');\n${VITE.end}`,
  });
  expect(measured(box)['src/server.mjs'].lines).toEqual({ 1: 1 });
});

test('what ran on the server does not hide a browser which hands in nothing', () => {
  const box = pageProject({
    ...typed,
    'src/server.ts': 'export const a = 1;',
    'test/e2e.mjs': `${VITE.start}\nawait vite.ssrLoadModule('/src/server.ts');
await (await fetch(url + 'src/app.ts', { headers: { 'user-agent': 'Mozilla/5.0' } })).text();\n${VITE.end}`,
  });
  expectRefusal(box.dascov('run --lines 1 -- node test/e2e.mjs'), /no page sent its coverage/);
});

test("Vitest's browser mode and its Node.js project give one report", () => {
  const box = pageProject({
    'src/twice.ts': 'export function twice(n: number) {\n  return typeof document === "object" ? n * 2 : n + n;\n}',
    'a.test.ts': `import { expect, test } from 'vitest';\nimport { twice } from './src/twice';\ntest('a', () => expect(twice(2)).toBe(4));`,
    'vitest.config.mjs': `import { playwright } from '@vitest/browser-playwright';
const browser = { enabled: true, headless: true, provider: playwright({ launchOptions: ${LAUNCH} }), instances: [{ browser: 'chromium' }] };
export default { test: { projects: [{ test: { name: 'node' } }, { test: { name: 'page', browser } }] } };`,
  });
  expect(measured(box, 'vitest run')['src/twice.ts'].branches).toEqual({ 2: [[1, 1]] });
});

test('a page that a test under Jest drives hands in its counts', () => {
  const box = instrumented({
    'a.test.js': `const { chromium } = require('playwright-core');
test('a', async () => {
  const browser = await chromium.launch(${LAUNCH});
  const page = await browser.newPage();
  await page.goto('file://' + __dirname + '/dist/index.html');
  await page.click('p');
  await browser.close();
}, 50000);`,
    'public/index.html': html('app.js', 'text/javascript'),
  });
  expect(measured(box, 'jest -i')['public/app.js'].functions.press).toBe(1);
});

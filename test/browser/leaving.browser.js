// The ways in which a page or a worker can end, or be out of a driver's sight. One browser takes them all in turn.
import { expect, test } from 'vitest';
import { driving, FIREFOX, html, instrumentedSite, LAUNCH, measured } from '../support/pages.js';

const site = {
  'public/index.html': html('/app.js', 'text/javascript'),
  'public/app.js': `const other = location.origin.replace('127.0.0.1', 'localhost');
const answer = (from) => new Promise((done) => from.addEventListener('message', done, { once: true }));
function sameOrigin() { location.href = '/index.html'; }
function otherOrigin() { location.href = other; }
function closing() {}
function frame() {
  document.body.append(Object.assign(document.createElement('iframe'), { src: other + '/away.html' }));
  return answer(window);
}
function popup() {
  open(other + '/away.html');
  return answer(window);
}
async function worker() {
  const started = new Worker('/worker.js');
  await answer(started);
  started.terminate();
}
async function shared() {
  const { port } = new SharedWorker('/shared.js');
  port.start();
  await answer(port);
}
async function service() {
  await navigator.serviceWorker.register('/service.js');
  await navigator.serviceWorker.ready;
}`,
  'public/away.html': html('/away.js'),
  'public/away.js': `function inFrame() { parent.postMessage('', '*'); }
function inPopup() { opener.postMessage('', '*'); }
onload = () => setTimeout(opener ? inPopup : inFrame);`,
  'public/worker.js': `function inWorker() {}\ninWorker();\npostMessage('');\nfor (;;);`,
  'public/shared.js': `function inShared({ ports }) { ports[0].postMessage(''); }\nonconnect = inShared;`,
  'public/service.js': 'function inService() {}\noninstall = inService;',
};

const callsOf = (files) => Object.assign({}, ...Object.values(files).map(({ functions }) => functions));

test.each([
  ['Playwright', {}],
  ['Puppeteer', { driver: 'puppeteer' }],
  ['Puppeteer with Firefox', { driver: 'puppeteer', launch: FIREFOX }],
])(
  'under %s, other origins, workers and pages that end at once all count',
  (_, options) => {
    const steps = `for (const name of ['worker', 'shared', 'service', 'frame']) await page.evaluate(name + '().then(() => {})');
for (const name of ['sameOrigin', 'otherOrigin']) {
  await page.evaluate('void (document.body.onclick = ' + name + ')');
  await Promise.all([page.waitForNavigation(), page.click('p')]);
}
await page.goto(url);
await page.evaluate('popup().then(() => {})');
await page.evaluate('closing()');
await page.close();`;
    const calls = callsOf(measured(instrumentedSite({ ...site, 'test/e2e.mjs': driving(steps, options) })));
    const once = ['sameOrigin', 'otherOrigin', 'closing', 'inFrame', 'inPopup', 'inWorker', 'inShared', 'inService'];
    expect(calls).toMatchObject(Object.fromEntries(once.map((name) => [name, 1])));
  },
  120_000,
);

test('under Puppeteer, a tab that a link opens can be driven, and counts once', () => {
  const steps = `await page.evaluate('document.body.innerHTML = "<a target=_blank href=" + other + ">open</a>"');
const [tab] = await Promise.all([new Promise((done) => page.once('popup', done)), page.click('a')]);
await tab.waitForFunction('window.closing');
await tab.evaluate('closing()');`;
  const box = instrumentedSite({ ...site, 'test/e2e.mjs': driving(steps, { driver: 'puppeteer' }) });
  const { lines, functions } = measured(box)['public/app.js'];
  expect([lines[1], functions.closing]).toEqual([2, 1]);
});

test('a persistent context counts, with routed requests, a stopped clock and a fixed Math.random', () => {
  const box = instrumentedSite({
    ...site,
    'test/e2e.mjs': `import { chromium } from 'playwright-core';
import { serve } from './serve.mjs';
const url = await serve('dist');
const context = await chromium.launchPersistentContext('', ${LAUNCH});
const [page] = context.pages();
await context.route('**/app.js', (route) => route.fulfill({ path: 'dist/app.js' }));
await page.addInitScript('Math.random = () => 0.5');
await page.clock.install({ time: 0 });
await page.clock.pauseAt(1e6);
for (let i = 0; i < 3; i++) {
  await page.goto(url);
  await page.evaluate('closing()');
}
await context.close();`,
  });
  expect(callsOf(measured(box)).closing).toBe(3);
});

test('a build with counters lets Node.js and jsdom end, and draws no random number', () => {
  const box = instrumentedSite({
    'public/app.js': `console.log('ran');`,
    'test/plain.cjs': `Math.random = () => console.log('drawn');
const code = require('node:fs').readFileSync('dist/app.js', 'utf8');
(0, eval)(code);`,
    'test/dom.cjs': `const { window } = new (require('jsdom').JSDOM)('', { runScripts: 'outside-only' });
window.eval(require('node:fs').readFileSync('dist/app.js', 'utf8'));`,
  });
  for (const script of ['test/plain.cjs', 'test/dom.cjs'])
    expect(box.node([script])).toMatchObject({ status: 0, stdout: 'ran\n', stderr: '' });
});

import { expect, test } from 'vitest';
import { driving, html, instrumentedSite, measured, pageProject } from '../support/pages.js';

const SITE = { 'public/index.html': html('app.js', 'text/javascript'), 'public/app.js': 'globalThis.ran = true;\n' };
const TOOL = { 'src/tool.js': 'exports.a = 1;\n' };
const gate = (box, ...more) =>
  box.dascov(['run', '--lines', '100', ...more, '--', 'sh', '-c', 'node src/tool.js && node test/e2e.mjs']);

test.each([
  ['a local server', `const url = await serve('public');`, /a page from http:\/\/127\.0\.0\.1:\d+ ran/],
  ['a file', `const url = new URL('../public/index.html', import.meta.url).href;`, /opened as a file/],
])('a page from %s whose scripts have no counters passes no gate', (_, start, cause) => {
  const box = pageProject({ ...SITE, ...TOOL, 'test/e2e.mjs': driving('', { start }) });
  const { status, stderr } = gate(box);
  expect(stderr).toMatch(cause);
  expect([status, stderr.includes('not instrumented: public/app.js')]).toEqual([2, true]);
  expect(gate(box, '--allow-unmeasured')).toMatchObject({ status: 0, stderr: expect.stringMatching(cause) });
  expect(gate(box, '-x', 'public/')).toMatchObject({ status: 0, stderr: '' });
});

test('a spy on JSON.stringify hears nothing of the counts', () => {
  const spy = `const { stringify } = JSON;
globalThis.heard = [];
JSON.stringify = (value) => (heard.push(value), stringify(value));
setTimeout(() => {
  document.title = 'heard ' + heard.filter((value) => /counts|dascov/i.test(stringify(value))).length;
});\n`;
  const steps = `await page.waitForFunction(() => document.title);\nif ((await page.title()) !== 'heard 0') process.exitCode = 1;`;
  const box = instrumentedSite({ ...SITE, 'public/app.js': spy, 'test/e2e.mjs': driving(steps) });
  expect(measured(box)['public/app.js'].lines[5]).toBe(1);
});

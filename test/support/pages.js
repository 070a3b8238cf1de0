// A project whose pages are driven in real Chromium.
import { mkdirSync, symlinkSync } from 'node:fs';
import { expect } from 'vitest';
import { chromiumPath } from './chromium.js';
import { project, repository } from './project.js';
import { complaints } from './runners.js';

export const LAUNCH = JSON.stringify({
  executablePath: chromiumPath(),
  args: [
    '--disable-background-networking',
    '--disable-component-update',
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ],
});

/** Puppeteer's options for the Firefox that FIREFOX names, or Debian's. */
export const FIREFOX = JSON.stringify({
  browser: 'firefox',
  executablePath: process.env.FIREFOX ?? '/usr/bin/firefox-esr',
});

/** Serves a folder on a free local port, under a policy that allows the page's own scripts and nothing else. */
const SERVER = `import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
export async function serve(folder) {
  const server = createServer(async (request, response) => {
    const path = request.url === '/' ? '/index.html' : request.url;
    response.setHeader('content-type', /\\.m?js$/.test(path) ? 'text/javascript' : 'text/html');
    response.setHeader('content-security-policy', "default-src 'none'; script-src 'self'; img-src 'self'; worker-src 'self'; frame-src 'self' http://localhost:*");
    response.end(await readFile(folder + path).catch(() => ''));
  });
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  server.unref();
  return 'http://127.0.0.1:' + server.address().port;
}`;

const DRIVERS = {
  playwright: `import { chromium as driver } from 'playwright-core';`,
  puppeteer: `import driver from 'puppeteer-core';`,
};

/** A script that opens `url` in `page`, and takes the steps. `start` gives the `url`; by default, that of dist/. */
export function driving(
  steps,
  { driver = 'playwright', start = `const url = await serve('dist');`, end = '', launch = LAUNCH } = {},
) {
  return `${DRIVERS[driver]}
import { serve } from './serve.mjs';
${start}
const browser = await driver.launch(${launch});
const page = await browser.newPage();
page.on('pageerror', (error) => { console.error(error); process.exitCode = 1; });
await page.goto(url);
${steps}
await browser.close();
${end}`;
}

export const html = (script, type = 'module') =>
  `<!doctype html><body><p>press</p><script type="${type}" src="${script}"></script></body>`;

export function pageProject(files) {
  const box = project({ 'test/serve.mjs': SERVER, ...files }, { tools: true });
  mkdirSync(box.path('node_modules'), { recursive: true });
  symlinkSync(repository, box.path('node_modules/dascov'));
  return box;
}

/** A project whose public/ has been copied to dist/ with counters. */
export function instrumentedSite(files) {
  const box = pageProject(files);
  expect(box.dascov('instrument public dist').status).toBe(0);
  return box;
}

/** The files of a run that passes without a complaint. */
export function measured(box, command = 'node test/e2e.mjs', options = {}) {
  const result = box.measure(command, options);
  expect([result.status, complaints(result)], result.stdout + result.stderr).toEqual([0, []]);
  return result.files;
}

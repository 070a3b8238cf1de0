// A project whose pages are driven in real Chromium.
import { mkdirSync, symlinkSync } from 'node:fs';
import { chromiumPath } from './chromium.js';
import { project, repository } from './project.js';

export const LAUNCH = JSON.stringify({
  executablePath: chromiumPath(),
  args: [
    '--disable-background-networking',
    '--disable-component-update',
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ],
});

/** Serves a folder on a free local port, under a policy that allows the page's own scripts and nothing else. */
const SERVER = `import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
export async function serve(folder) {
  const server = createServer(async (request, response) => {
    const path = request.url === '/' ? '/index.html' : request.url;
    response.setHeader('content-type', /\\.m?js$/.test(path) ? 'text/javascript' : 'text/html');
    response.setHeader('content-security-policy', "default-src 'none'; script-src 'self'; worker-src 'self'; frame-src 'self'");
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
export function driving(steps, { driver = 'playwright', start = `const url = await serve('dist');`, end = '' } = {}) {
  return `${DRIVERS[driver]}
import { serve } from './serve.mjs';
${start}
const browser = await driver.launch(${LAUNCH});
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

// From the start of a dev server to its first page, which is ready once its scripts have run. It needs Node.js 22.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { angular, bundledApp, nextApp, nuxt, PLAYWRIGHT, svelteKit } from '../test/support/apps.js';
import { launchOptions } from '../test/support/chromium.js';
import { installInto } from '../test/support/install.js';
import { check, inTurns, ms, ROUNDS, table, timeNode } from './timing.js';
import { tools, workspace } from './workspace.js';

const PORT = '4731';
const LOCAL = `--host 127.0.0.1 --port ${PORT}`;
const SERVERS = {
  'Next.js, Turbopack': [nextApp(16), 'next dev -H 127.0.0.1'],
  'Next.js, webpack': [nextApp(16), 'next dev --webpack -H 127.0.0.1'],
  SvelteKit: [svelteKit, `vite dev ${LOCAL}`],
  Nuxt: [nuxt, `nuxt dev ${LOCAL}`],
  Angular: [angular, `ng serve ${LOCAL}`],
  'webpack-dev-server': [
    bundledApp('webpack@5 webpack-cli@7 webpack-dev-server@6', 'webpack.config.js'),
    'webpack serve',
  ],
};

const VISIT = `import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { chromium } from '@playwright/test';
const browser = await chromium.launch(${JSON.stringify(launchOptions())});
const page = await browser.newPage();
const start = performance.now();
const server = spawn(process.argv[2], { shell: true, detached: true, stdio: 'ignore' });
const isUp = () => {
  const socket = connect(${PORT}, '127.0.0.1');
  return once(socket, 'connect').then(() => socket.destroy(), () => false);
};
try {
  for (let tries = 0; !(await isUp()) && tries < 3000; tries++) await setTimeout(20);
  await page.goto('http://127.0.0.1:${PORT}/', { timeout: 90_000 });
  await page.waitForFunction(() => document.querySelector('button')?.textContent === 'empty', null, { timeout: 90_000 });
  console.log(performance.now() - start);
} finally {
  await browser.close();
  process.kill(-server.pid, 'SIGKILL');
}`;

const row = table("A dev server's first page, with cold caches", ['Server', 'Unmeasured', 'dascov', 'Ratio']);
for (const [name, [app, serve]] of Object.entries(SERVERS)) {
  if (!name.includes(process.env.BENCH_ONLY ?? '')) continue;
  const place = workspace({ files: { ...app.files, 'test/visit.mjs': VISIT } });
  const path = (name) => join(place.dir, name);
  rmSync(path('node_modules'), { recursive: true });
  installInto(place.dir, `${app.packages} ${PLAYWRIGHT}`);
  Object.assign(place.env, {
    PORT,
    NEXT_TELEMETRY_DISABLED: '1',
    PATH: path('node_modules/.bin') + delimiter + place.env.PATH,
  });
  const visit = (before) => () => {
    const caches = ['.next', '.svelte-kit', '.nuxt', '.angular', 'node_modules/.cache', 'node_modules/.vite'];
    execFileSync('rm', ['-rf', ...caches.map(path)]);
    const { stdout } = timeNode([...before, 'test/visit.mjs', serve], place);
    return { milliseconds: Number.parseFloat(stdout) };
  };
  try {
    const { plain, dascov } = inTurns(
      { plain: visit([]), dascov: visit([...tools.dascov, 'node']) },
      Math.min(ROUNDS, 5),
    );
    check(/^SF:.*price/m.test(readFileSync(path('dascov/lcov.info'), 'utf8')), `${name}'s page sent no counts`);
    row(name, ms(plain.milliseconds), ms(dascov.milliseconds), (dascov.milliseconds / plain.milliseconds).toFixed(2));
  } finally {
    place.remove();
  }
}

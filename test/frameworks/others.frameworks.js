import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { angular, bundledApp, nuxt, reactRouter, svelteKit } from '../support/apps.js';
import { appProject } from '../support/frameworks.js';

const LOCAL = '--host 127.0.0.1 --port $PORT';
const webpack = bundledApp('webpack@5 webpack-cli@7 webpack-dev-server@6', 'webpack.config.js');
const rspack = (version) =>
  bundledApp(`@rspack/core@${version} @rspack/cli@${version} @rspack/dev-server@${version}`, 'rspack.config.js');

test.each([
  ['SvelteKit', `vite dev ${LOCAL}`, svelteKit],
  ['React Router', `react-router dev ${LOCAL}`, reactRouter],
  ['Nuxt', `nuxt dev ${LOCAL}`, nuxt],
  ['Angular', `ng serve ${LOCAL}`, angular],
  ['webpack-dev-server 6', 'webpack serve', webpack],
  [
    'webpack-dev-server 5',
    'webpack serve',
    bundledApp('webpack@5 webpack-cli@6 webpack-dev-server@5', 'webpack.config.js'),
  ],
  ['Rspack 1', 'rspack serve', rspack(1)],
  ['Rspack 2', 'rspack serve', rspack(2)],
])('the dev server of %s needs no set-up', async (_, serve, app) => {
  const { stderr } = (await appProject(app)).expectCounted(serve);
  expect(stderr).not.toContain('Do not ship it');
});

test.each([
  ['SvelteKit', 'vite build', 'node build', 'build', 'client', svelteKit],
  ['React Router', 'react-router build', 'react-router-serve build/server/index.js', 'build', 'client', reactRouter],
  ['Nuxt', 'nuxt build', 'node .output/server/index.mjs', '.output', 'public', nuxt],
])("%s's build takes its layouts along, and does not publish them", async (_, build, start, output, published, app) => {
  const box = await appProject(app);
  box.expectCounted(`${build} && ${start}`, ['--builds'], [`${output}/`]);
  expect(box.traces(`${output}/${published}`).filter((name) => name.includes('layouts'))).toEqual([]);
  for (const folder of ['node_modules/.cache', '.svelte-kit/output', '.nuxt/dist'])
    rmSync(box.path(folder), { recursive: true, force: true });
  box.expectCounted(start, ['-x', `${output}/`]);

  expect(box.plain(build)).not.toContain('dascov:');
  expect(box.traces(output)).toEqual([]);
  const uncounted = box.shop(start);
  expect(uncounted).toMatchObject({ status: 2, stderr: expect.stringContaining('--builds') });
  expect(Object.keys(uncounted.files).filter((path) => path.startsWith(output))).toEqual([]);
});

const STATIC = `require('node:http').createServer((request, response) => {
  const path = process.argv[2] + (request.url === '/' ? '/index.html' : request.url);
  response.setHeader('content-type', path.endsWith('.js') ? 'text/javascript' : 'text/html');
  require('node:fs').readFile(path, (_, bytes) => response.end(bytes));
}).listen(process.env.PORT, '127.0.0.1');`;

test.each([
  ['webpack', 'webpack', webpack],
  ['Rspack 1', 'rspack build', rspack(1)],
  ['Rspack 2', 'rspack build', rspack(2)],
])('--builds reaches %s', async (_, build, app) => {
  const box = await appProject(app, { 'tests/static.cjs': STATIC });
  box.expectCounted(`${build} && cp public/* dist && node tests/static.cjs dist`, ['--builds'], ['counters in dist/']);
});

test("an instrumented copy of Angular's build is reported on the workspace's files", async () => {
  const box = await appProject(angular, { 'tests/static.cjs': STATIC });
  box.plain('ng build');
  expect(box.dascov('instrument dist/shop/browser --to measured').status).toBe(0);
  box.expectCounted('node tests/static.cjs measured');
});

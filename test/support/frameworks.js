// Runs one of the apps under Playwright, with its server.
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { expect } from 'vitest';
import { PLAYWRIGHT, withTest } from './apps.js';
import { launchOptions } from './chromium.js';
import { installInto } from './install.js';
import { nodeBin, project, repository } from './project.js';

function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

export async function appProject(app, more = {}) {
  const files = { ...withTest(app), ...more };
  const box = project(files);
  installInto(box.dir, `${app.packages} ${PLAYWRIGHT}`);
  if (/dascov\/plugin/.test(Object.values(more).join())) symlinkSync(repository, box.path('node_modules/dascov'));
  const env = {
    PATH: [dirname(nodeBin), box.path('node_modules/.bin'), process.env.PATH].join(delimiter),
    HOST: '127.0.0.1',
    PORT: String(await freePort()),
    LAUNCH: JSON.stringify(launchOptions()),
    NEXT_TELEMETRY_DISABLED: '1',
    ...Object.fromEntries(
      ['NODE_ENV', 'TEST', 'VITEST', 'VITEST_WORKER_ID', 'MODE', 'DEV', 'PROD', 'SSR', 'BASE_URL'].map((name) => [
        name,
        undefined,
      ]),
    ),
  };
  const timeout = 500_000;
  const shop = (serve, flags = []) =>
    box.measure('playwright test', { flags: ['--lines', '1', ...flags], env: { ...env, SERVE: serve }, timeout });

  return {
    ...box,
    shop,
    /** Runs a command without dascov. */
    plain(command) {
      const result = box.exec('sh', ['-c', command], { env, timeout });
      expect(result.status, result.stdout + result.stderr).toBe(0);
      return result.stdout + result.stderr;
    },
    /** The gate passes, the rows are the app's files, and the calls are those that the test made. */
    expectCounted(serve, flags, warnings = []) {
      const result = shop(serve, flags);
      expect(result.status, result.stdout + result.stderr).toBe(0);
      expect(result.stderr.match(/^dascov: warning.*/gm) ?? []).toEqual(
        warnings.map((each) => expect.stringContaining(each)),
      );
      expect(Object.keys(result.files).filter((path) => !(path in files))).toEqual([]);
      const calls = Object.assign({}, ...Object.values(result.files).map(({ functions }) => functions));
      expect(calls).toMatchObject({ [app.handler ?? 'add']: 2, total: 2, neverPriced: 0, ...app.calls });
      expect(calls.neverClicked ?? 0).toBe(0);
      return result;
    },
    /** The files below a folder whose name or text speaks of dascov. */
    traces: (folder) =>
      readdirSync(box.path(folder), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .filter(({ parentPath, name }) =>
          /dascov[:-](?:counts|layouts)/.test(name + readFileSync(join(parentPath, name), 'latin1')),
        )
        .map(({ name }) => name),
  };
}

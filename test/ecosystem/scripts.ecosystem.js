// Package managers and task runners that start their shells natively, where no hook of Node.js sees them.

import { expect, test } from 'vitest';
import { passing, projectWith } from '../support/ecosystem.js';

const monorepo = (script, packageManager) => ({
  'package.json': JSON.stringify({ name: 'all', private: true, packageManager, workspaces: ['packages/*'] }),
  'package-lock.json': '{"lockfileVersion":3,"packages":{}}',
  'pnpm-workspace.yaml': `packages: ['packages/*']\nverifyDepsBeforeRun: false\n`,
  '.gitignore': 'node_modules\n.turbo\n.nx\nout.lcov\n',
  'turbo.json': '{"tasks":{"test":{}}}',
  'nx.json': '{}',
  'packages/a/package.json': JSON.stringify({ name: 'a', version: '1.0.0', scripts: { test: script } }),
  'packages/a/a.js': 'exports.a = 1;\n',
  'packages/a/test.js': `require('node:assert').ok(process.noDeprecation);\nrequire('./a.js');`,
  'packages/a/a.test.js': `require('bun:test').test('a', () => { require('./a.js'); });`,
});
const SCRIPT = 'NODE_OPTIONS=--no-deprecation node test.js';
const QUIET = {
  env: { NX_DAEMON: 'false', NX_NO_CLOUD: 'true', TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1' },
};

function expectCounted(tools, files, command) {
  expect(passing(projectWith(tools, files), command, QUIET)['packages/a/a.js']?.lines).toEqual({ 1: 1 });
}

test.each([
  ['pnpm@12', 'pnpm -r test'],
  ['yarn@1', 'yarn workspaces run test'],
  ['bun@1.5', 'bun run --filter a test'],
])('under %s, `%s` measures a script that sets NODE_OPTIONS', (tool, command) => {
  expectCounted(tool, monorepo(SCRIPT), command);
});

test("pnpm's own nodeOptions are kept, and the script is measured", () => {
  const files = monorepo('node test.js');
  files['pnpm-workspace.yaml'] += 'nodeOptions: --no-deprecation\n';
  expectCounted('pnpm@12', files, 'pnpm -r test');
});

test('Nx in a terminal measures a script that sets NODE_OPTIONS', () => {
  const terminal = `script -qec 'nx run a:test' /dev/null`;
  expectCounted('nx@21', { ...monorepo(SCRIPT), 'test/terminal.sh': terminal }, 'sh test/terminal.sh');
});

test("bun test is measured in Turborepo's strict mode, which drops BUN_OPTIONS", () => {
  expectCounted('bun@1.5 turbo@2', monorepo('bun test', 'bun@1.5.0'), 'turbo run test');
});

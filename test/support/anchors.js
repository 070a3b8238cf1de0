// Breaks the places where dascov attaches to a tool, in a project's own copy of the tool's package.
import { cpSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { project } from './project.js';

/**
 * One row for each anchor that has a duty. `load` is a module that leads to it, and `rename` is a name that it needs.
 * Renaming that throughout the package leaves the tool as it was, as a release of it might.
 */
export const IN_TEST_TOOLS = [
  { tool: 'Vite', name: 'vite', rename: 'inlineConfig' },
  { tool: 'Jest', name: 'jest-runtime', rename: 'getAllCoverageInfoCopy' },
  { tool: 'Jest', name: '@jest/core', rename: 'createTestScheduler' },
  { tool: 'Vitest', name: 'vitest', load: 'vitest/dist/node.js', rename: 'resolveThresholds' },
  { tool: 'mocha', name: 'mocha', rename: 'Runner', flags: ['--per-test'] },
  { tool: 'ava', name: 'ava', load: 'ava/lib/runner.js', rename: 'runTest', flags: ['--per-test'] },
  { tool: 'webpack', name: 'webpack', load: 'webpack/lib/Compiler.js', rename: 'watch', flags: ['--builds'] },
  { tool: 'Rspack', name: '@rspack/core', rename: 'watch', flags: ['--builds'] },
  { tool: 'Playwright', name: 'playwright-core', rename: 'connectOverCDP(?=\\()' },
  {
    tool: 'Playwright',
    name: 'playwright',
    load: 'playwright/test.js',
    rename: 'setCurrentTestInfo',
    flags: ['--per-test'],
  },
  { tool: 'Puppeteer', name: 'puppeteer-core', rename: 'CdpPage' },
  { tool: 'Puppeteer', name: 'puppeteer-core', rename: 'CdpCDPSession' },
  { tool: 'Puppeteer', name: 'puppeteer-core', rename: 'BidiBrowser' },
];

/** These are installed by the slow tests, from `packages`. */
export const IN_FRAMEWORKS = [
  {
    tool: 'Next.js',
    name: 'next',
    load: 'next/dist/server/config.js',
    rename: 'loadConfig',
    packages: 'next@16 react@19 react-dom@19',
  },
  {
    tool: 'Nitro',
    name: 'nitropack',
    load: 'nitropack/dist/core/index.mjs',
    rename: 'build(?=\\(nitro|, copyPublicAssets)',
    packages: 'nitropack@2',
  },
  {
    tool: 'webpack-dev-server',
    name: 'webpack-dev-server',
    rename: '(?<!Server\\.)start(?=\\(\\) \\{)',
    packages: 'webpack@5 webpack-dev-server@6',
  },
  {
    tool: '@rspack/dev-server',
    name: '@rspack/dev-server',
    rename: 'start(?=\\(\\) \\{)',
    packages: '@rspack/core@2 @rspack/dev-server@2',
  },
  {
    tool: 'Vitest',
    name: 'vitest',
    load: 'vitest/dist/node.js',
    rename: 'start(?=\\(filters)',
    packages: 'vitest@3.0',
  },
];

/** Puts a comment and a line break after the keyword of each declaration at the top of a file. */
export const reformatted = (code) =>
  code.replace(/^((?:export (?:default )?)?(?:class|(?:async )?function)) /gm, '$1 // moved\n  ');

export const renamed = (pattern) => (code) =>
  code.replace(new RegExp(`(?<![\\w$/-])${pattern}(?![\\w$-]|\\.js)`, 'g'), '$&Renamed');

/** A project with its own copies of the named packages, whose scripts `edits` has changed. */
export function withEditedPackages(files, packages, edits) {
  const box = project(files, { tools: packages });
  for (const name of Object.keys(edits)) {
    const copy = box.path(`node_modules/${name}`);
    cpSync(realpathSync(join(packages, name)), copy, { recursive: true });
    for (const path of readdirSync(copy, { recursive: true, withFileTypes: true })) {
      if (!path.isFile() || !/\.[cm]?js$/.test(path.name)) continue;
      const file = join(path.parentPath, path.name);
      const code = readFileSync(file, 'utf8');
      const edited = edits[name](code);
      if (edited !== code) writeFileSync(file, edited);
    }
  }
  return box;
}

function loadUnderGate({ name, load, flags = [] }, packages, edit) {
  const specifier = load ? `./node_modules/${load}` : name;
  const box = withEditedPackages({ 'a.mjs': `await import('${specifier}');\nconsole.log('loaded');\n` }, packages, {
    [name]: edit,
  });
  const { version } = JSON.parse(box.read(`node_modules/${name}/package.json`));
  const result = box.dascov(['run', '--lines', '100', '--verbose', ...flags, '--', 'node', 'a.mjs']);
  expect(result.stdout, result.stderr).toContain('loaded');
  return { ...result, version };
}

export function expectNamedWhenBroken(row, packages) {
  const { status, stderr, version } = loadUnderGate(row, packages, renamed(row.rename));
  expect(stderr).toContain(`warning: ${row.tool} ${version}: `);
  expect(status).toBe(2);
}

export function expectHookedWhenReformatted(row, packages) {
  const { status, stderr, version } = loadUnderGate(row, packages, reformatted);
  expect(stderr).toContain(`${row.tool} ${version}: hooked`);
  expect(status, stderr).toBe(0);
}

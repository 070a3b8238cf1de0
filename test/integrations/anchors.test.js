// A tool that loads is hooked, or else it is named with its version and no gate passes.
import { describe, expect } from 'vitest';
import { INTEGRATIONS } from '../../src/integrations/table.ts';
import {
  expectHookedWhenReformatted,
  expectNamedWhenBroken,
  IN_FRAMEWORKS,
  IN_TEST_TOOLS,
  reformatted,
  renamed,
  withEditedPackages,
} from '../support/anchors.js';
import { project, posixTest as test, toolsFolder } from '../support/project.js';

test('the tables have a row for every anchor that has a duty', () => {
  const declared = INTEGRATIONS.flatMap(({ name, anchors }) =>
    anchors.filter(({ duty }) => duty).map(({ packages }) => `${name} ${packages[0]}`),
  );
  expect([...IN_TEST_TOOLS, ...IN_FRAMEWORKS].map(({ tool, name }) => `${tool} ${name}`).sort()).toEqual(
    declared.sort(),
  );
});

describe.each(IN_TEST_TOOLS)('$name', (row) => {
  test(`is named once ${row.rename} is renamed`, () => expectNamedWhenBroken(row, toolsFolder));
  test('is hooked however it is formatted', () => expectHookedWhenReformatted(row, toolsFolder));
});

const HALF = 'export function used() {\n  return 1;\n}\nexport function unused() {\n  return 2;\n}\n';

describe('a module that Vite loads', () => {
  const files = (plugins = '[]') => ({
    'src/half.js': HALF,
    'test/load.mjs': `import { createServer } from 'vite';
const options = { plugins: ${plugins}, server: { middlewareMode: true, ws: false, watch: null }, optimizeDeps: { noDiscovery: true } };
const server = await createServer(options);
(await server.ssrLoadModule('/src/half.js')).used();
await server.close();`,
  });

  test('keeps its counts where Vite is formatted differently', () => {
    const { files: counted } = withEditedPackages(files(), toolsFolder, { vite: reformatted }).measure(
      'node test/load.mjs',
    );
    expect(counted['src/half.js'].lines).toEqual({ 2: 1, 5: 0 });
  });

  test('can be measured with the plugin where Vite cannot be hooked, as the message says', () => {
    const plugin = new URL('../../dist/plugin.js', import.meta.url);
    const box = withEditedPackages(files(`(await import('${plugin}')).default.vite()`), toolsFolder, {
      vite: renamed('inlineConfig'),
    });
    const {
      status,
      stderr,
      files: counted,
    } = box.measure('node test/load.mjs', { flags: ['--lines', '50', '--allow-unmeasured'] });
    expect(stderr).toMatch(/Vite [\d.]+: .*dascov\.vite\(\)/);
    expect([status, counted['src/half.js'].lines]).toEqual([0, { 2: 1, 5: 0 }]);
  });
});

describe("Vitest's threshold", () => {
  const files = {
    'package.json': '{"type":"module"}',
    'vitest.config.js': 'export default { test: { coverage: { thresholds: { lines: 90 } } } };',
    'src/half.js': HALF,
    'test/half.test.js': `import { test } from 'vitest';\nimport { used } from '../src/half.js';\ntest('used', () => void used());`,
    'test/api.js': `import { createVitest } from 'vitest/node';
const vitest = await createVitest('test', { watch: false });
await (vitest.standalone ?? vitest.init).call(vitest);
await vitest.runTestSpecifications(await vitest.globTestSpecifications());
await vitest.close();`,
  };

  test('holds where a script drives Vitest through its API', () => {
    const { status, stderr } = project(files, { tools: true }).dascov('run -- node test/api.js');
    expect(stderr).toMatch(/50%.*90%/);
    expect(status).toBe(1);
  });

  test.each(['configureVitest', 'onTestRunStart'])('is not lost in silence once Vitest has no %s', (hook) => {
    const box = withEditedPackages(files, toolsFolder, { vitest: renamed(hook) });
    const { status, stdout, stderr } = box.dascov('run --allow-unmeasured -- node node_modules/vitest/vitest.mjs run');
    expect(stdout).toContain('1 passed');
    expect(stderr).toMatch(/Vitest [\d.]+: .*its thresholds do not apply/);
    expect(status).toBe(2);
  });

  test('does not apply where Vitest only lists the tests', () => {
    const { status, stderr } = project(files, { tools: true }).dascov('run -- vitest list');
    expect([status, stderr]).toEqual([0, expect.not.stringContaining('warning')]);
  });
});

test('a tool of which a program loads only a part fails no gate', () => {
  const box = project({ 'a.mjs': `await import('vite/module-runner');` }, { tools: true });
  expect(box.dascov('run --lines 100 -- node a.mjs')).toMatchObject({ status: 0, stderr: '' });
});

import { describe, expect, test } from 'vitest';
import { project, repository } from '../support/project.js';

const CODE = 'exports.made = () => 1;\nexports.made();\n';
const map = (sources, more) =>
  `//# sourceMappingURL=data:application/json;base64,${btoa(JSON.stringify({ version: 3, sources, mappings: '', ...more }))}`;
const loading = (...paths) => ({
  'src/own.js': CODE,
  'test.js': ['src/own.js', ...paths].map((path) => `require('./${path}');`).join(''),
});

describe("a framework's generated files", () => {
  const files = {
    '.next/dev/chunk.js': CODE,
    'web/.svelte-kit/generated/root.js': CODE + map([]),
    '.nuxt/dev/index.js': CODE + map(['virtual:nuxt/plugins.js'], { mappings: 'AAAA', sourcesContent: [CODE] }),
    '.output/public/a.js': CODE + map(['../../src/made-up.js'], { mappings: 'AAAA', sourcesContent: [CODE] }),
    '.angular/cache/a.js': CODE,
  };

  test.each([[[]], [['-x', '.next/']], [['-n', '**/*.js']], [['--all']]])(
    'are no row and not unmeasured with %j',
    (flags) => {
      const box = project({ ...files, ...loading(...Object.keys(files)) });
      const result = box.measure('node test.js', { flags: ['--lines', '100', ...flags] });
      expect([result.status, result.stderr, Object.keys(result.files)]).toEqual([0, '', ['src/own.js']]);
    },
  );

  test('are not in the per-test index', () => {
    const box = project({ ...files, ...loading('.next/dev/chunk.js') });
    expect(box.measure('node test.js', { flags: ['--per-test'] }).status).toBe(0);
    expect(box.dascov('who src/own.js:1').stdout).toContain('test.js');
    expect(box.dascov('who .next/dev/chunk.js:1').stdout).not.toContain('test.js');
  });

  test("are told from the project's own dist/", () => {
    const { files } = project({ 'dist/server/a.js': CODE, ...loading('dist/server/a.js') }).measure('node test.js');
    expect(Object.keys(files)).toEqual(['dist/server/a.js', 'src/own.js']);
  });

  test('fail the gate when they are all that ran of an app', () => {
    const box = project({ '.next/server/page.js': CODE, ...loading('.next/server/page.js') });
    expect(box.measure('node test.js', { flags: ['--lines', '1'] })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('the app in .next/ ran with no counters and no source maps'),
    });
  });
});

test("a source that a bundle's map marks as another party's is not missed", () => {
  const bundle = (more) => CODE + map(['../src/own.js', '../far/core.js'], { mappings: 'AAAA;ACAA', ...more });
  const box = project({ 'dist/a.js': bundle({ x_google_ignoreList: [1] }), ...loading('dist/a.js') });
  expect(box.measure('node test.js').stderr).not.toContain('is lost');
  box.write({ 'dist/a.js': bundle() });
  expect(box.measure('node test.js').stderr).toContain('names ../far/core.js, which cannot be found');
});

test('--per-test reads a file with many comments after an export', () => {
  const source = `export {\n${'  // a b // c d // e\n'.repeat(60)}};\nexport const a = 1;`;
  const box = project({ 'src/a.mjs': source, 'test.mjs': "import './src/a.mjs';" });
  expect(box.measure('node test.mjs', { flags: ['--per-test'] }).files['src/a.mjs'].lines).toEqual({ 63: 1 });
});

test('dascov.next leaves a configuration as it is outside a run', () => {
  const script = `const config = { distDir: 'made' };
console.log(require(${JSON.stringify(`${repository}/dist/plugin.cjs`)}).next(config) === config);`;
  expect(project().node(['-e', script], { env: { DASCOV_RUN: undefined, NODE_OPTIONS: undefined } }).stdout).toBe(
    'true\n',
  );
});

test('a Next.js of another shape still runs, and is named', () => {
  const box = project({
    'node_modules/next/package.json': '{"version":"19.0.0"}',
    'node_modules/next/dist/server/config.js': 'exports.default = () => "loaded";',
    'a.js': 'console.log(require("next/dist/server/config.js").default());',
  });
  expect(box.measure('node a.js')).toMatchObject({
    stdout: 'loaded\n',
    stderr: expect.stringContaining('Next.js 19.0.0: '),
  });
});

import { expect, test } from 'vitest';
import { passing, projectWith } from '../support/ecosystem.js';
import { driving, html, LAUNCH } from '../support/pages.js';

const FILES = {
  'src/tool.js': 'exports.a = 1;\n',
  'src/app.ts': 'console.log("ran");\n',
  'a.test.ts': `import './src/app.ts';\n`,
  'test/start.js': `require('child_process').execFileSync(process.argv[2], ['run', 'src/app.ts'], { stdio: 'inherit' });`,
  'test/deno.sh': 'deno run src/app.ts\n',
  'package.json': '{"scripts":{"tool":"node src/tool.js"}}',
};
const gate = (box, line, ...flags) =>
  box.dascov(['run', '--lines', '100', ...flags, '--', 'sh', '-c', `node src/tool.js && ${line}`]);

test.each([
  ['deno test --no-check', 'Deno'],
  ['deno run -A src/app.ts', 'Deno'],
  ['sh test/deno.sh', 'Deno'],
  ['node test/start.js deno', 'Deno'],
])('`%s` runs, is named, and passes no gate', (line, runtime) => {
  const box = projectWith('bun@1.5 deno@2.9', FILES);
  const said = { stdout: expect.stringContaining('ran'), stderr: expect.stringContaining(`it ran in ${runtime}`) };
  expect(gate(box, line)).toMatchObject({ status: 2, ...said });
  expect(gate(box, line, '--allow-unmeasured')).toMatchObject({ status: 0, ...said });
});

test.each(['deno --version', 'deno fmt src/app.ts', 'bun run tool', 'bun build src/app.ts'])(
  '`%s` runs no code unmeasured',
  (line) => {
    expect(gate(projectWith('bun@1.5 deno@2.9', FILES), line).status).toBe(0);
  },
);

test("Deno's own coverage can be gated", () => {
  const box = projectWith('bun@1.5 deno@2.9', FILES);
  expect(box.exec('deno', ['test', '--no-check', '--coverage']).status).toBe(0);
  expect(box.dascov('report coverage/lcov.info --lines 100')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('src/app.ts'),
  });
});

test("tests in Cloudflare's pool pass, and are named", () => {
  const box = projectWith('vitest@4 @cloudflare/vitest-pool-workers@0.23', {
    'vitest.config.mjs': `import { cloudflareTest } from '@cloudflare/vitest-pool-workers';
export default { plugins: [cloudflareTest({ miniflare: { compatibilityDate: '2026-01-01', cf: false } })] };`,
    'src/tool.js': FILES['src/tool.js'],
    'src/one.js': 'export const one = () => 1;\n',
    'a.test.js': `import { expect, test } from 'vitest';\nimport { one } from './src/one.js';\ntest('a', () => expect(one()).toBe(1));`,
  });
  const { status, stdout, stderr } = gate(box, 'vitest run');
  expect(stderr, stdout + stderr).toMatch(/Vitest's pool .* runs code outside Node.js.*: src\/one\.js/);
  expect(status).toBe(2);
});

test.each(['1.44.1', '1.49.1', '1.52.0'])('Playwright %s runs, and its pages count', (version) => {
  const box = projectWith(`@playwright/test@${version}`, {
    'public/index.html': html('app.js', 'text/javascript'),
    'public/app.js': 'globalThis.ran = true;\n',
    'src/tool.js': FILES['src/tool.js'],
    'a.spec.js': `require('@playwright/test').test('a', () => { require('./src/tool.js'); });`,
    'test/serve.mjs': 'export const serve = 0;',
    // These versions ask for a headless mode that Chromium no longer has.
    'test/e2e.mjs': driving('', {
      start: `const url = new URL('../dist/index.html', import.meta.url).href;`,
      launch: `{ ...${LAUNCH}, headless: false, args: [...${LAUNCH}.args, '--headless=new'] }`,
    }),
  });
  box.dascov('instrument public dist');
  expect(passing(box, 'playwright test')['src/tool.js'].lines).toEqual({ 1: 1 });
  expect(passing(box, 'node test/e2e.mjs')['public/app.js'].lines).toEqual({ 1: 1 });
});

test.each(['bun test', 'bun src/both.ts'])('in Bun 1.4, %s measures ES modules, and names CommonJS', (line) => {
  const box = projectWith('bun@1.4', {
    'src/old.cjs': 'exports.old = () => 1;',
    'src/both.ts': "import { old } from './old.cjs';\nconsole.log(old());",
    'a.test.ts': "import './src/both';\ntest('a', () => {});",
  });
  const { status, stdout, stderr, files } = box.measure(line, { flags: ['--lines', '1'] });
  expect([status, stdout.endsWith('1\n'), files['src/both.ts'].lines]).toEqual([2, true, { 2: 1 }]);
  expect(stderr).toMatch(/src\/old\.cjs is lost: Bun 1\.4\.\d+ cannot/);
});

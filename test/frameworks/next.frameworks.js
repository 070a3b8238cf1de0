import { describe, expect, test } from 'vitest';
import { nextApp } from '../support/apps.js';
import { appProject } from '../support/frameworks.js';

const LOCAL = '-H 127.0.0.1';
const LEFT = ['--builds left counters in .next/'];

describe.each([
  [16, 'Turbopack', ''],
  [16, 'webpack', '--webpack'],
  [15, 'Turbopack', '--turbopack'],
  [15, 'webpack', ''],
])('Next.js %i with %s', (version, _, bundler) => {
  const app = nextApp(version);
  const built = `next build ${bundler} && next start ${LOCAL}`;

  test('the dev server needs no set-up', async () => {
    const box = await appProject(app);
    box.expectCounted(`next dev ${bundler} ${LOCAL}`, ['--per-test']);
    expect(box.dascov('who lib/price.ts:3').stdout).toContain('buys');
    box.expectCounted(`next dev ${bundler} ${LOCAL}`, ['-x', '.next/']);
  });

  test('--builds instruments a build, and the next one is plain', async () => {
    const box = await appProject(app);
    box.expectCounted(built, ['--builds'], LEFT);
    expect(box.traces('.next/static')).not.toContain('dascov-layouts.json');
    box.expectCounted(`next start ${LOCAL}`);
    expect(box.plain(`next build ${bundler}`)).not.toContain('dascov:');
    expect([box.traces('.next/static'), box.traces('.next/server'), box.exists('.next/dascov')]).toEqual([
      [],
      [],
      false,
    ]);
    expect(box.shop(`next start ${LOCAL}`)).toMatchObject({ status: 2, stderr: expect.stringContaining('--builds') });
  });
});

describe('Next.js 16', () => {
  const app = nextApp(16);

  test('the plugin instruments a build outside a run, into a folder of its own, again and again', async () => {
    const box = await appProject(app, {
      'next.config.mjs': `import dascov from 'dascov/plugin';
export default dascov.next(async () => ({ distDir: 'made' }), { enabled: true, exclude: [/layout/] });`,
    });
    box.plain('next build');
    expect(box.plain('next build').match(/Do not ship it/g)).toHaveLength(1);
    const { files } = box.expectCounted(`next start ${LOCAL}`);
    expect(files['app/basket.tsx'].functions.Basket).toBeGreaterThan(0);
  });

  test('a page of server components alone is not taken for an unmeasured one', async () => {
    const box = await appProject(
      {
        packages: app.packages,
        files: { 'app/layout.tsx': app.files['app/layout.tsx'], 'app/page.tsx': 'export default () => <p>up</p>;' },
      },
      {
        'tests/shop.spec.mjs': "import { test } from '@playwright/test';\ntest('opens', ({ page }) => page.goto('/'));",
      },
    );
    const { status, stderr, files } = box.shop(`next dev ${LOCAL}`);
    expect([status, Object.keys(files)], stderr).toEqual([0, ['app/layout.tsx', 'app/page.tsx']]);
  });

  test.each(['', '--webpack'])('React Compiler still compiles a component with a default prop %s', async (bundler) => {
    const box = await appProject(app, { 'next.config.mjs': 'export default { reactCompiler: true };' });
    box.expectCounted(`next build ${bundler} && next start ${LOCAL}`, ['--builds'], LEFT);
    const chunk = box.plain(`cat $(grep -rl 'loading' .next/static | xargs grep -l gone)`);
    expect(chunk).toMatch(/\.c\)\(\d+\).{0,300}"empty"/s);
  });
});

import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    include: [`test/**/*.${{ page: 'browser', ecosystem: 'ecosystem', frameworks: 'frameworks' }[mode] ?? 'test'}.js`],
    testTimeout: 120_000,
    // Most tests wait for a process of their own.
    maxWorkers: '100%',
    // The built package is tested as Node.js loads it.
    server: { deps: { external: [/\/dist\//] } },
  },
}));

import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    testTimeout: 60_000,
    // The built package is tested as Node.js loads it.
    server: { deps: { external: [/\/dist\//] } },
  },
});

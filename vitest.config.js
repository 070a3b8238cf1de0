import { defineConfig } from 'vitest/config';
import { isMeasuringItself } from './scripts/own-coverage/files.js';

const plugins = isMeasuringItself
  ? [(await import('./scripts/own-coverage/instrument.js')).vitePlugin(import.meta.dirname)]
  : [];

/** What the test files of each `--mode` end in. */
const SUFFIXES = {
  page: 'browser',
  ecosystem: 'ecosystem',
  frameworks: 'frameworks',
  all: '{test,browser,ecosystem,frameworks}',
};

export default defineConfig(({ mode }) => ({
  plugins,
  test: {
    include: [`test/**/*.${SUFFIXES[mode] ?? 'test'}.js`],
    testTimeout: 120_000,
    // Most tests wait for a process of their own.
    maxWorkers: '100%',
    // The built package is tested as Node.js loads it.
    server: { deps: { external: [/\/dist\//] } },
  },
}));

/** Vitest loads code through Vite, whose host does the measuring. */
import type { Host } from '../../runtime/hooks/waking.ts';
import { leaveAlone } from '../host.ts';
import { isEveryViteRecognised } from '../vite/vite.ts';
import { followTests, type TestApi } from './per-test.ts';

export const vitest: Host = {
  file: /^vitest\/dist\/chunks\/cli-api[^/]*\.js$/,
  compilesIn: /^(?:vitest|tinypool)\//,
  // This file imports Vite, which has run by the time that its last line does.
  line: (_, wake) => `${wake}()`,
  wake(loader, api) {
    // The setup file calls too, in each worker.
    if (api) return loader.tests && followTests(loader.tests, api as TestApi);
    if (!isEveryViteRecognised()) leaveAlone(loader, 'Vitest or Vite', '--coverage --coverage.reporter=lcovonly');
  },
};

/** Vitest loads code through Vite, whose host does the measuring. */

import { logProblem } from '../../problems/log.ts';
import { warning } from '../../problems/problem.ts';
import type { Host } from '../../runtime/hooks/host-files.ts';
import type { Loader } from '../../runtime/loader.ts';
import { leaveAlone, missSettings } from '../host.ts';
import { announceRunner } from '../runner-settings.ts';
import { isEveryViteRecognised } from '../vite/vite.ts';
import { followTests, type TestApi } from './per-test.ts';
import { runnerOf } from './settings.ts';
import type { Vitest } from './shapes.ts';

function announce(loader: Loader, vitest: Vitest): void {
  try {
    announceRunner(loader, runnerOf(vitest));
    if (!vitest.config.coverage.thresholds?.autoUpdate || vitest.config.coverage.enabled) return;
    const text = "Vitest's thresholds.autoUpdate is not applied. To raise thresholds, use dascov's own with --ratchet";
    logProblem(loader.settings.folder, warning(text));
  } catch {
    missSettings(loader, 'Vitest');
  }
}

export const vitest: Host = {
  file: /^vitest\/dist\/chunks\/(?:cli-api|index)[^/]*\.js$/,
  compilesIn: /^(?:vitest|tinypool)\//,
  // This file imports Vite, which has run by the time that its last line does.
  line: (source, attach) => (/^(?:class Vitest|var Vitest = class) \{/m.test(source) ? `${attach}(Vitest)` : undefined),
  attach(loader, value) {
    // The setup file calls too, in each worker.
    if (typeof value !== 'function') return loader.tests && followTests(loader.tests, value as TestApi);
    if (!isEveryViteRecognised()) leaveAlone(loader, 'Vitest or Vite', '--coverage --coverage.reporter=lcovonly');
    const prototype: Vitest = value.prototype;
    const { start } = prototype;
    if (typeof start !== 'function') return missSettings(loader, 'Vitest');
    prototype.start = function (this: Vitest, ...values) {
      if (this.mode !== 'benchmark') announce(loader, this);
      return start.apply(this, values);
    };
  },
};

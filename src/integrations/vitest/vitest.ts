/** Vitest loads code through Vite, whose integration does the measuring, and brings dascov's plugin for Vitest along. */

import {
  type Anchor,
  type Integration,
  isOlderThan,
  prototypeOf,
  requireMethods,
} from '../../runtime/tools/contract.ts';
import { followTests, type TestApi } from './per-test.ts';
import { baseProvider } from './provider.ts';
import { runsOf } from './runs.ts';
import type { Vitest } from './shapes.ts';

/** From 3.1, `configureVitest` is the way in. */
const start: Anchor = {
  duty: 'settings',
  packages: ['vitest'],
  files: /^dist\/(?:chunks|vendor)\/[^/]+\.js$/,
  declares: ['class Vitest', 'var Vitest = class'],
  hands: 'Vitest',
  isNeeded: (_, version) => isOlderThan(version, 3, 1),
  attach(loader, Class) {
    const prototype = prototypeOf<Required<Vitest>>(Class);
    requireMethods(prototype, 'the class Vitest', 'start');
    const { start } = prototype;
    prototype.start = async function (this: Vitest, ...values) {
      const runs = runsOf(loader, this);
      await runs?.start();
      try {
        return await start.apply(this, values);
      } finally {
        await runs?.end();
      }
    };
  },
};

export const vitest: Integration = {
  name: 'Vitest',
  tried: 'Vitest 3 to 5',
  otherWay: 'run it with `--coverage --coverage.reporter=lcovonly` and then `dascov report coverage/lcov.info`',
  anchors: [start, baseProvider],
  witness: { duty: 'settings', packages: ['vitest'], files: /^dist\/workers\/[^/]+\.js$/ },
  compilesIn: /^(?:vitest|tinypool)\//,
  onCall: ({ tests }, api) => tests && followTests(tests, api as TestApi),
};

/** Jest makes a `Runtime` for each test file, in band or in a worker, and hands it all that dascov needs. */

import { readLines } from '../../basics/json-lines.ts';
import type { Runner } from '../../coverage/runner.ts';
import { RUNNERS_NAME } from '../../runtime/counters/run-folder.ts';
import type { Host } from '../../runtime/hooks/host-files.ts';
import type { Loader } from '../../runtime/loader.ts';
import { leaveAlone, missSettings } from '../host.ts';
import { hideFromIstanbul } from './own-istanbul.ts';
import { hideFromV8 } from './own-v8.ts';
import { followTests } from './per-test.ts';
import type { Runtime, RuntimeArguments } from './shapes.ts';
import { measureTransforms } from './transforms.ts';

type RuntimeClass = new (...values: RuntimeArguments) => Runtime;

function giveUp(loader: Loader): void {
  leaveAlone(loader, 'Jest', '--coverage --coverageReporters=lcovonly');
}

/** A worker learns the settings from the run's folder, where Jest's main process has left them. */
function joinRunner(loader: Loader, root: string | undefined): void {
  const isOwn = (runner: Runner | undefined): boolean => !!runner?.projects.some((project) => project.root === root);
  if (isOwn(loader.runner)) return;
  const runner = readLines<Runner>(loader.settings.folder, RUNNERS_NAME).findLast(isOwn);
  if (runner) loader.useRunner(runner);
  else missSettings(loader, 'Jest');
}

function measuring(loader: Loader, Class: RuntimeClass, major: () => number): RuntimeClass {
  return new Proxy(Class, {
    construct(_, values: RuntimeArguments, target) {
      const [config, environment, , transformer, , coverage, testPath] = values;
      const { transform, transformAsync, shouldTransform } = transformer ?? {};
      const needed = [environment?.getVmContext, transform, transformAsync, shouldTransform];
      if (!transformer || needed.some((method) => typeof method !== 'function')) {
        giveUp(loader);
        return Reflect.construct(Class, values, target);
      }
      joinRunner(loader, config?.rootDir);
      measureTransforms(loader, transformer);
      const runtime: Runtime = Reflect.construct(Class, values, target);
      if (coverage?.collectCoverage) (coverage.coverageProvider === 'v8' ? hideFromV8 : hideFromIstanbul)(runtime);
      if (loader.tests && environment) followTests(loader.tests, testPath, environment, runtime, major());
      return runtime;
    },
  });
}

export const jest: Host = {
  file: /^jest-runtime\/build\/index\.c?js$/,
  compilesIn: /^jest(?:-cli|-worker)?\//,
  line: (_, attach) => `${attach}(module)`,
  attach(loader, value) {
    const module = value as { exports: { default?: RuntimeClass }; require(path: string): { version: string } };
    const Class = module.exports.default;
    if (typeof Class !== 'function') return giveUp(loader);
    const major = (): number => Number.parseInt(module.require('../package.json').version, 10);
    const replaced = { value: measuring(loader, Class, major), enumerable: true };
    module.exports = Object.defineProperties(
      {},
      { ...Object.getOwnPropertyDescriptors(module.exports), default: replaced },
    );
  },
};

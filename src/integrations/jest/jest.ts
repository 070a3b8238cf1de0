/** Jest makes a `Runtime` for each test file, in band or in a worker, and hands it all that dascov needs. */

import { readLines } from '../../basics/json-lines.ts';
import type { Runner } from '../../coverage/runner.ts';
import { RUNNERS_NAME } from '../../runtime/counters/run-folder.ts';
import type { Loader } from '../../runtime/loader.ts';
import type { Anchor, Integration } from '../../runtime/tools/contract.ts';
import { prototypeOf, requireMethods } from '../../runtime/tools/contract.ts';
import { noteDone, noteFailed } from '../../runtime/tools/hooking.ts';
import { hideFromIstanbul } from './own-istanbul.ts';
import { hideFromV8 } from './own-v8.ts';
import { followTests } from './per-test.ts';
import { configReader } from './settings.ts';
import type { Runtime, RuntimeArguments } from './shapes.ts';
import { measureTransforms } from './transforms.ts';
import { tsJestConfig } from './ts-jest.ts';

type RuntimeClass = new (...values: RuntimeArguments) => Runtime;

/** A worker learns the settings from the run's folder, where Jest's main process has left them. */
function joinRunner(loader: Loader, root: string | undefined): void {
  const isOwn = (runner: Runner | undefined): boolean => !!runner?.projects.some((project) => project.root === root);
  if (isOwn(loader.runner)) return;
  const runner = readLines<Runner>(loader.settings.folder, RUNNERS_NAME).findLast(isOwn);
  if (runner) loader.useRunner(runner);
  else
    noteFailed(
      loader,
      'Jest',
      'settings',
      "it ran tests without reading its configuration through jest-config's readConfigs",
    );
}

function measuring(loader: Loader, Class: RuntimeClass, major: number): RuntimeClass {
  return new Proxy(Class, {
    construct(_, values: RuntimeArguments, target) {
      const [config, environment, , transformer, , coverage, testPath] = values;
      try {
        requireMethods(environment, 'the test environment', 'getVmContext');
        requireMethods(transformer, 'the script transformer', 'transform', 'transformAsync', 'shouldTransform');
      } catch (error) {
        noteFailed(loader, 'Jest', 'instrument', error);
        return Reflect.construct(Class, values, target);
      }
      joinRunner(loader, config?.rootDir);
      measureTransforms(loader, transformer);
      noteDone(loader, 'Jest', 'instrument');
      const runtime: Runtime = Reflect.construct(Class, values, target);
      if (coverage?.collectCoverage) (coverage.coverageProvider === 'v8' ? hideFromV8 : hideFromIstanbul)(runtime);
      if (loader.tests) followTests(loader.tests, testPath, environment, runtime, major);
      return runtime;
    },
  });
}

const runtime: Anchor = {
  duty: 'instrument',
  packages: ['jest-runtime'],
  files: /^build\/index\.c?js$/,
  hands: 'module.exports',
  replaces: true,
  attach(loader, value, version) {
    const Class = (value as { default: RuntimeClass }).default;
    requireMethods(
      prototypeOf(Class),
      'the class Runtime',
      'teardown',
      'getAllCoverageInfoCopy',
      'getAllV8CoverageInfoCopy',
    );
    const replaced = { value: measuring(loader, Class, Number.parseInt(version, 10)), enumerable: true };
    return Object.defineProperties({}, { ...Object.getOwnPropertyDescriptors(value), default: replaced });
  },
};

export const jest: Integration = {
  name: 'Jest',
  tried: 'Jest 29 and 30',
  otherWay: 'run it with `--coverage --coverageReporters=lcovonly` and then `dascov report coverage/lcov.info`',
  anchors: [runtime, configReader, tsJestConfig],
  witness: { duty: 'instrument', packages: ['jest-circus'], files: /^(?:build\/)?runner\.js$/ },
  compilesIn: /^jest(?:-cli|-worker)?\//,
};

/** Jest makes a `Runtime` for each test file, in band or in a worker, and hands it all that dascov needs. */

import { OUTSIDE_TESTS } from '../../runtime/counters/runner-answers.ts';
import type { Loader } from '../../runtime/loader.ts';
import type { Anchor, Integration } from '../../runtime/tools/contract.ts';
import { prototypeOf, requireMethods, withExport } from '../../runtime/tools/contract.ts';
import { noteDone, noteFailed } from '../../runtime/tools/hooking.ts';
import { isStartedByTest } from '../runner-run.ts';
import { hideFromIstanbul } from './own-istanbul.ts';
import { hideFromV8 } from './own-v8.ts';
import { followTests } from './per-test.ts';
import { runCli } from './runs.ts';
import { projectKey } from './settings.ts';
import type { JestModules, ProjectConfig, Runtime, RuntimeArguments, TransformOptions } from './shapes.ts';
import { measureTransforms } from './transforms.ts';
import { tsJestConfig } from './ts-jest.ts';

type RuntimeClass = new (...values: RuntimeArguments) => Runtime;

interface RuntimeModule {
  exports: { default: RuntimeClass };
  require(name: '@jest/transform'): Pick<JestModules, 'shouldInstrument'>;
}

/** What a test file loads counts for its project. Jest may count files that dascov's defaults leave out. */
function joinRun(
  loader: Loader,
  module: RuntimeModule,
  config: ProjectConfig,
  options: TransformOptions | undefined,
): void {
  const { role, settings } = loader;
  if (!role) {
    if (!isStartedByTest(loader)) noteFailed(loader, 'Jest', 'settings', 'it ran tests that its runCLI did not start');
    return;
  }
  loader.workFor(role, role.id && projectKey(config));
  if (!role.choosesFiles || !settings.fromRunners?.addsFiles) return;
  const { shouldInstrument } = module.require('@jest/transform');
  const asIfOn = { ...options, collectCoverage: true };
  loader.countsForRunner = (file) => shouldInstrument(file, asIfOn, config);
}

function measuring(loader: Loader, module: RuntimeModule, major: number): RuntimeClass {
  const Class = module.exports.default;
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
      joinRun(loader, module, config, coverage);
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
  hands: 'module',
  attach(loader, value, version) {
    const module = value as RuntimeModule;
    const Class = module.exports.default;
    requireMethods(
      prototypeOf(Class),
      'the class Runtime',
      'teardown',
      'getAllCoverageInfoCopy',
      'getAllV8CoverageInfoCopy',
    );
    // A worker loads this before its environment and its transformers.
    if (loader.role?.id) loader.workFor(loader.role, OUTSIDE_TESTS);
    module.exports = withExport(module.exports, 'default', measuring(loader, module, Number.parseInt(version, 10)));
  },
};

export const jest: Integration = {
  name: 'Jest',
  tried: 'Jest 29 and 30',
  otherWay: 'run it with `--coverage --coverageReporters=lcovonly` and then `dascov report coverage/lcov.info`',
  anchors: [runtime, runCli, tsJestConfig],
  witness: { duty: 'instrument', packages: ['jest-circus'], files: /^(?:build\/)?runner\.js$/ },
  compilesIn: /^jest(?:-cli|-worker)?\//,
};

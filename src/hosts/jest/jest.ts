/** Jest makes a `Runtime` for each test file, in band or in a worker, and hands it all that dascov needs. */
import type { Host } from '../../runtime/hooks/waking.ts';
import type { Loader } from '../../runtime/loader.ts';
import { leaveAlone } from '../host.ts';
import { hideFromIstanbul } from './own-istanbul.ts';
import { hideFromV8 } from './own-v8.ts';
import { followTests } from './per-test.ts';
import type { Runtime, RuntimeArguments } from './shapes.ts';
import { measureTransforms } from './transforms.ts';

type RuntimeClass = new (...values: RuntimeArguments) => Runtime;

function giveUp(loader: Loader): void {
  leaveAlone(loader, 'Jest', '--coverage --coverageReporters=lcovonly');
}

function measuring(loader: Loader, Class: RuntimeClass, major: () => number): RuntimeClass {
  return new Proxy(Class, {
    construct(_, values: RuntimeArguments, target) {
      const [, environment, , transformer, , coverage, testPath] = values;
      const { transform, transformAsync, shouldTransform } = transformer ?? {};
      const needed = [environment?.getVmContext, transform, transformAsync, shouldTransform];
      if (!transformer || needed.some((method) => typeof method !== 'function')) {
        giveUp(loader);
        return Reflect.construct(Class, values, target);
      }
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
  line: (_, wake) => `${wake}(module)`,
  wake(loader, value) {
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

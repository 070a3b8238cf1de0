import type { Anchor } from '../../runtime/tools/contract.ts';
import { prototypeOf, requireMethods } from '../../runtime/tools/contract.ts';

/** ts-jest follows a tsconfig that turns source maps off, and its output could then not be traced. */

interface ConfigSet {
  _resolveTsConfig(...values: unknown[]): { options?: object };
}

export const tsJestConfig: Anchor = {
  packages: ['ts-jest'],
  files: /^dist\/(?:legacy\/)?config\/config-set\.js$/,
  hands: 'exports.ConfigSet',
  attach(_, Class) {
    const prototype = prototypeOf<ConfigSet>(Class);
    requireMethods(prototype, 'the class ConfigSet', '_resolveTsConfig');
    const resolveTsConfig = prototype._resolveTsConfig;
    // The options are part of its cache key, so an unmeasured run never meets this output.
    prototype._resolveTsConfig = function (...values) {
      const config = resolveTsConfig.apply(this, values);
      return { ...config, options: { ...config.options, sourceMap: true, inlineSources: true } };
    };
  },
};

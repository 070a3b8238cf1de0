/** ts-jest follows a tsconfig that turns source maps off, and its output could then not be traced. */
import type { Host } from '../../runtime/hooks/host-files.ts';

interface ConfigSet {
  _resolveTsConfig?(...values: unknown[]): { options?: object };
}

export const tsJest: Host = {
  file: /^ts-jest\/dist\/(?:legacy\/)?config\/config-set\.js$/,
  line: (_, attach) => `${attach}(exports.ConfigSet)`,
  attach(_, value) {
    const prototype = (value as { prototype: ConfigSet } | undefined)?.prototype;
    const resolveTsConfig = prototype?._resolveTsConfig;
    if (!prototype || typeof resolveTsConfig !== 'function') return;
    // The options are part of its cache key, so an unmeasured run never meets this output.
    prototype._resolveTsConfig = function (...values) {
      const config = resolveTsConfig.apply(this, values);
      return { ...config, options: { ...config.options, sourceMap: true, inlineSources: true } };
    };
  },
};

/** A project's bunfig.toml, as Bun is to read it under a run. */
import { createRequire } from 'node:module';

export interface Bunfig {
  preload?: string | string[];
  loader?: Record<string, string>;
  test?: {
    preload?: string | string[];
    coverage?: boolean;
    coverageThreshold?: number | Record<string, number>;
    coveragePathIgnorePatterns?: string | string[];
    coverageSkipTestFiles?: boolean;
    coverageReporter?: string | string[];
    coverageDir?: string;
  };
}

/** dascov's preload comes first, and stays out of Bun's own coverage. */
export function measuredBunfig(toml: string, preload: string): Bunfig {
  const { parse }: typeof import('smol-toml') = createRequire(import.meta.url)('smol-toml');
  const config: Bunfig = parse(toml);
  const { test = {} } = config;
  const withOurs = (theirs: Bunfig['preload']): string[] => [preload, theirs ?? []].flat();
  return {
    ...config,
    preload: withOurs(config.preload),
    test: {
      ...test,
      preload: test.preload && withOurs(test.preload),
      coveragePathIgnorePatterns: [test.coveragePathIgnorePatterns ?? [], '**/dist/bun{,-runtime}.cjs'].flat(),
    },
  };
}

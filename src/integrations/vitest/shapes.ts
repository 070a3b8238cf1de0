/** The parts of Vitest that dascov relies on. */

export interface CoverageOptions {
  enabled?: boolean;
  provider?: string;
  include?: string[];
  exclude?: string[];
  all?: boolean;
  thresholds?: Record<string, unknown>;
  reporter: [name: string, options?: { file?: string; subdir?: string; projectRoot?: string }][];
  reportsDirectory: string;
}

export interface TestConfig {
  root: string;
  dir?: string;
  project?: string[];
  include: string[];
  setupFiles: string[];
  globalSetup?: string | string[];
  environment?: string;
  runner?: string;
  snapshotEnvironment?: string;
  snapshotSerializers?: string[];
  pool?: string;
  reporters: unknown[];
  experimental?: { viteModuleRunner?: boolean };
  coverage: CoverageOptions;
}

interface Server {
  config: { test?: { coverage?: Partial<CoverageOptions> } };
}

export interface Vitest {
  version: string;
  mode?: string;
  config: TestConfig;
  projects: { config: TestConfig }[];
  vite?: Server;
  server?: Server;
  coverageProvider?: V8Provider | null;
  start?(...values: unknown[]): unknown;
  collectTests?(...values: unknown[]): unknown;
}

/** False keeps a module out of the cache. */
export type CacheKey = (module: { id: string; sourceCode: string }) => string | false | undefined;

export interface V8Provider {
  remapCoverage?(
    file: string,
    wrapperLength: number,
    result: { code: string },
    functions: { ranges: { startOffset: number }[] }[],
  ): unknown;
}

export interface VitestContext {
  vitest: Vitest;
  project: { config: TestConfig };
  defineCacheKeyGenerator?(generator: CacheKey): void;
  experimental_defineCacheKeyGenerator?(generator: CacheKey): void;
}

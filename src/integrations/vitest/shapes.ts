/** The parts of Vitest that dascov relies on. */

export interface CoverageOptions {
  enabled?: boolean;
  provider?: string;
  include?: string[];
  exclude?: string[];
  all?: boolean;
  extension?: string | string[];
  allowExternal?: boolean;
  excludeAfterRemap?: boolean;
  experimentalAstAwareRemapping?: boolean;
  cleanOnRerun?: boolean;
  ignoreClassMethods?: string[];
  thresholds?: Record<string, unknown>;
  reporter: [name: string, options?: { file?: string; subdir?: string; projectRoot?: string }][];
  reportsDirectory: string;
}

export interface TestConfig {
  root: string;
  changed?: boolean | string;
  related?: string[];
  mergeReports?: string;
  /** From version 5. */
  cliOptions?: TypedOptions;
  includeSource?: string[];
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

/** Those of the command line, or of a call of the API. */
interface TypedOptions {
  coverage?: Partial<CoverageOptions>;
  benchmarkOnly?: boolean;
}

interface Server {
  config: object;
}

/** As much of a coverage map as sorting its files into thresholds needs. */
export interface PathMap {
  files(): string[];
  fileCoverageFor(file: string): string;
  addFileCoverage(file: string): void;
}

export interface ResolvedThreshold {
  name: string;
  coverageMap: PathMap;
  thresholds: unknown;
  perFile?: boolean;
  perFileThresholds?: unknown;
}

export interface BaseProvider {
  changedFiles?: string[];
  _initialize(vitest: object): void;
  onTestRunStart?(specifications: unknown[]): Promise<void>;
  isIncluded(file: string): boolean;
  getUntestedFiles(tested: string[]): Promise<string[]>;
  createCoverageMap(): PathMap;
  resolveThresholds(all: PathMap): ResolvedThreshold[];
}

export interface Vitest {
  version: string;
  mode?: string;
  config: TestConfig;
  projects: { config: TestConfig; matchesTestGlob?(file: string, text: () => string): boolean }[];
  _cliOptions?: TypedOptions;
  runFiles?(specifications: unknown[], isWhole: boolean): unknown;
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

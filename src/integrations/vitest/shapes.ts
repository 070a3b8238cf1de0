/** The parts of Vitest's configuration that dascov relies on. */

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
  start(...values: unknown[]): unknown;
}

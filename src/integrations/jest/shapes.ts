/** The parts of Jest that dascov relies on. They are alike in Jest 29 and 30. */

export interface GlobalConfig {
  rootDir: string;
  coverageProvider?: string;
  testSequencer?: string;
  testResultsProcessor?: string;
  collectCoverage?: boolean;
  collectCoverageFrom?: string[];
  coverageThreshold?: Record<string, object>;
  coverageDirectory: string;
  coverageReporters: (string | [name: string, options?: { file?: string; subdir?: string; projectRoot?: string }])[];
  reporters?: [path: string][];
  globalSetup?: string;
  globalTeardown?: string;
}

export interface ProjectConfig extends Pick<GlobalConfig, 'rootDir' | 'globalSetup' | 'globalTeardown'> {
  id: string;
  cwd: string;
  runner: string;
  coveragePathIgnorePatterns?: string[];
  forceCoverageMatch?: string[];
  setupFiles: string[];
  setupFilesAfterEnv: string[];
  snapshotSerializers: string[];
  snapshotResolver?: string;
  resolver?: string;
  testEnvironment: string;
  transform: [pattern: string, path: string, options?: object][];
}

export type Flags = Record<string, unknown>;

/** A project, with the files that Jest has found in it. */
export interface TestContext {
  config: ProjectConfig;
  hasteFS: { matchFilesWithGlob(globs: string[], root: string): Set<string> };
}

/** What keeps a partial run's coverage to some files. */
export interface Narrowing {
  changedFiles?: Set<string>;
  sourcesRelatedToTestsInChangedFiles?: Set<string>;
  collectCoverageFrom: string[];
}

export interface Scheduler {
  _globalConfig: GlobalConfig;
  _context: Omit<Narrowing, 'collectCoverageFrom'>;
  addReporter(reporter: { onRunComplete(contexts: Set<TestContext>): unknown }): void;
  scheduleTests(this: Scheduler, tests: { context: TestContext }[], ...rest: unknown[]): unknown;
}

export interface JestCore {
  runCLI(flags: Flags, projects: string[]): Promise<unknown>;
  createTestScheduler(global: object, context: object): Promise<Scheduler>;
}

/** What dascov asks, from the copy of Jest that runs. */
export interface JestModules {
  defaults: Pick<GlobalConfig, 'coverageReporters'>;
  readConfigs(flags: Flags, projects: string[]): Promise<{ globalConfig: GlobalConfig }>;
  shouldInstrument(file: string, options: TransformOptions & Partial<Narrowing>, config: ProjectConfig): boolean;
  createScriptTransformer(config: ProjectConfig): Promise<ScriptTransformer>;
  addUntestedFiles(this: object, contexts: TestContext[]): Promise<void>;
  checkThreshold(this: object, coverageMap: object): void;
}

export interface TransformOptions {
  isInternalModule?: boolean;
  collectCoverage?: boolean;
  coverageProvider?: string;
}

export interface TransformResult {
  code: string;
  originalCode: string;
  sourceMapPath: string | null;
}

/** What `transform` in a configuration names. */
export interface Transformer {
  canInstrument?: boolean;
  getCacheKey?(source: string, file: string, options: object): string;
  /** ts-jest's. */
  _configsFor?(options: object): {
    isolatedModules?: boolean;
    babelJestTransformer?: object;
    resolvedTransformers?: Record<string, { name?: string }[]>;
  };
}

export interface ScriptTransformer {
  transform(file: string, options: TransformOptions, source?: string): TransformResult;
  transformAsync(file: string, options: TransformOptions, source?: string): Promise<TransformResult>;
  shouldTransform(file: string): boolean;
  _getTransformer?(file: string): { transformer: Transformer; transformerConfig?: object } | null;
  _getTransformPath?(file: string): string | undefined;
  _config?: ProjectConfig;
  _cacheFS?: Map<string, string>;
  _cache?: { configString: string; transformedFiles?: Map<string, unknown> };
}

export interface V8Range {
  startOffset: number;
  endOffset: number;
  count: number;
}

export interface V8Script {
  codeTransformResult?: TransformResult & { wrapperLength?: number };
  result: { url: string; functions: { ranges: V8Range[] }[] };
}

export interface TestEntry {
  name: string;
  mode?: string;
  concurrent?: boolean;
  parent?: Block;
}

export interface Block extends TestEntry {
  children: (Block | TestEntry)[];
}

export interface Environment {
  getVmContext?: unknown;
  handleTestEvent?(event: { name: string; test?: TestEntry }, state: { rootDescribeBlock: Block }): unknown;
}

export interface Runtime {
  teardown(): unknown;
  getAllCoverageInfoCopy(): Record<string, unknown> | undefined;
  getAllV8CoverageInfoCopy(): V8Script[];
}

export type RuntimeArguments = [
  config: ProjectConfig,
  environment: Environment,
  resolver: unknown,
  transformer: ScriptTransformer,
  cacheFS: unknown,
  coverage: TransformOptions | undefined,
  testPath: string,
];

/** The parts of Bun that dascov uses. */

export interface Loaded {
  contents?: string | ArrayBufferView | ArrayBuffer;
  loader?: string;
}

export type OnLoad = (request: { path: string }) => Loaded | undefined | Promise<Loaded | undefined>;

export interface Builder {
  onLoad(constraints: { filter: RegExp; namespace?: string }, callback: OnLoad): unknown;
}

export interface Plugin {
  name?: string;
  setup(builder: Builder): unknown;
}

export interface Bun {
  version: string;
  main: string;
  plugin: ((plugin: Plugin) => unknown) & { clearAll(): void };
  spawn(...values: unknown[]): { exited: Promise<unknown> };
  spawnSync(...values: unknown[]): unknown;
  $: { ShellPromise: { prototype: object } };
  Glob: new (glob: string) => { match(path: string): boolean };
  Transpiler: new (options: { loader: string }) => { scan(source: string): unknown };
  TOML: { parse(text: string): unknown };
  semver: { satisfies(version: string, range: string): boolean };
}

export interface TestModule {
  beforeEach(hook: () => void): void;
  afterEach(hook: () => void): void;
  afterAll(hook: () => void): void;
  expect: { getState?(): { currentTestName?: string; testPath?: string } };
}

/** What only a module that Bun itself has loaded can do. */
export interface Outside {
  preload: string;
  load(path: string): Promise<unknown>;
  tests(): TestModule;
  /** The paths of all the modules so far. */
  loaded(): string[];
}

export const bun = (globalThis as unknown as { Bun: Bun }).Bun;

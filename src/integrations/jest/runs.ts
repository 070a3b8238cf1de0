/** Follows each run of Jest, whether its command or a script starts it, and asks it for its settings at the end. */

import { IN_CONFIGURATION, OUTSIDE_TESTS } from '../../runtime/counters/runner-answers.ts';
import type { Loader } from '../../runtime/loader.ts';
import { type Anchor, requireMethods, withExport } from '../../runtime/tools/contract.ts';
import { isStartedByTest, RunnerRun } from '../runner-run.ts';
import { askJest, hasCoverageSetting } from './settings.ts';
import type { Flags, JestCore, JestModules, Scheduler, TestContext } from './shapes.ts';

type Require = (name: string) => Record<string, unknown>;

interface Current {
  run: RunnerRun;
  jest: JestModules;
  /** What `--findRelatedTests` makes of `collectCoverageFrom`. */
  relatedGlobs(): Promise<string[] | undefined>;
}

let current: Current | undefined;
const followed = new WeakSet<Scheduler>();

function modulesOf(require: Require): JestModules {
  const { prototype: reporter } = require('@jest/reporters').CoverageReporter as { prototype: Record<string, unknown> };
  const { shouldInstrument, createScriptTransformer } = require('@jest/transform');
  const { defaults, readConfigs } = require('jest-config');
  const modules = {
    shouldInstrument,
    createScriptTransformer,
    readConfigs,
    addUntestedFiles: reporter._addUntestedFiles,
    checkThreshold: reporter._checkThreshold,
  };
  requireMethods(modules, 'Jest', ...Object.keys(modules));
  return { ...modules, defaults } as JestModules;
}

const marked = new WeakSet<object>();

/** What a configuration imports is no code under test. */
function markConfiguration(loader: Loader, jestConfig: Record<string, unknown>): void {
  if (marked.has(jestConfig)) return;
  marked.add(jestConfig);
  const readConfigs = jestConfig.readConfigs as JestModules['readConfigs'];
  const reading: typeof readConfigs = (...values) => {
    const { role } = loader;
    loader.workFor(role, IN_CONFIGURATION);
    return readConfigs(...values).finally(() => loader.workFor(role, OUTSIDE_TESTS));
  };
  Reflect.set(jestConfig, 'readConfigs', reading);
}

function addReporter(
  scheduler: Scheduler,
  tests: { context: TestContext }[],
  { run, jest, relatedGlobs }: Current,
): void {
  const { _globalConfig: global, _context: narrowing } = scheduler;
  const configs = [...new Set(tests.map(({ context }) => context.config))];
  run.enter({ choosesFiles: hasCoverageSetting(global, configs, jest) });
  if (run.role.choosesFiles) run.expectAnswer();
  scheduler.addReporter({
    async onRunComplete(contexts) {
      // After tests that ran in band, this thread still works for the last one's project, and a teardown is to come.
      run.enter();
      try {
        const { changedFiles, sourcesRelatedToTestsInChangedFiles } = narrowing;
        const collectCoverageFrom = (await relatedGlobs()) ?? global.collectCoverageFrom ?? [];
        const partial = { changedFiles, sourcesRelatedToTestsInChangedFiles, collectCoverageFrom };
        run.answer(
          await askJest(run, jest, global, [...contexts], partial),
          global.coverageProvider === 'v8' ? 'V8 by ranges' : 'istanbul',
        );
      } catch (error) {
        run.fail(error);
      }
    },
  });
}

/** The scheduler's class is not exported, but a function that makes one is. */
async function followSchedulers(core: JestCore): Promise<void> {
  const prototype: Scheduler = Object.getPrototypeOf(await core.createTestScheduler({ reporters: [] }, {}));
  if (followed.has(prototype)) return;
  requireMethods(prototype, 'the test scheduler', 'scheduleTests', 'addReporter');
  followed.add(prototype);
  const { scheduleTests } = prototype;
  prototype.scheduleTests = function (...values) {
    try {
      if (current) addReporter(this, values[0], current);
    } catch (error) {
      current?.run.fail(error);
    }
    return scheduleTests.apply(this, values);
  };
}

async function runFollowed(
  loader: Loader,
  core: JestCore,
  require: Require,
  flags: Flags,
  projects: string[],
): Promise<unknown> {
  const run = new RunnerRun(loader, 'Jest');
  run.enter();
  try {
    const jest = modulesOf(require);
    markConfiguration(loader, require('jest-config'));
    // Jest narrows its globs while it reads its configuration, and only if its coverage is on.
    const relatedGlobs = async (): Promise<string[] | undefined> =>
      flags.findRelatedTests
        ? (await jest.readConfigs({ ...flags, coverage: true }, projects)).globalConfig.collectCoverageFrom
        : undefined;
    await followSchedulers(core);
    current = { run, jest, relatedGlobs };
  } catch (error) {
    run.fail(error);
  }
  try {
    return await core.runCLI(flags, projects);
  } finally {
    current = undefined;
    run.leave();
    loader.workFor(undefined);
  }
}

export const runCli: Anchor = {
  duty: 'settings',
  packages: ['@jest/core'],
  files: /^build\/(?:index|jest)\.c?js$/,
  hands: '({module,require,process})',
  attach(loader, value) {
    const {
      module,
      require,
      process: itsProcess,
    } = value as { module: { exports: JestCore }; require: Require; process: unknown };
    const core = module.exports;
    requireMethods(core, '@jest/core', 'runCLI', 'createTestScheduler');
    // A test that runs Jest in its own sandbox has another `process`.
    if (itsProcess !== process) return;
    const runCLI: JestCore['runCLI'] = (flags, projects) =>
      isStartedByTest(loader) ? core.runCLI(flags, projects) : runFollowed(loader, core, require, flags, projects);
    module.exports = withExport(core, 'runCLI', runCLI);
  },
};

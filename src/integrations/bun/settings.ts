/** Reads the coverage settings of the bunfig that `bun test` runs with. */

import { resolve } from 'node:path';
import { relativeToRoot } from '../../basics/paths.ts';
import type { RunnerReport, RunnerThreshold } from '../../coverage/runner.ts';
import type { Loader } from '../../runtime/loader.ts';
import type { Bunfig } from '../../runtime/process/bunfig.ts';
import type { Answers } from '../runner-run.ts';
import { isStartedByTest, limitsOf, RunnerRun } from '../runner-run.ts';
import { bunfigPath, readBunfig } from './bunfig.ts';
import { bun } from './shapes.ts';

type TestSettings = NonNullable<Bunfig['test']>;

const APPLIED = [
  'coverage',
  'coverageThreshold',
  'coveragePathIgnorePatterns',
  'coverageSkipTestFiles',
  'coverageReporter',
  'coverageDir',
];
const KEYS = ['lines', 'functions', 'statements'];
const TEST_FILE = /[._](?:test|spec)\.[cm]?[jt]sx?$/;

/** Bun judges each file, never by statements, and asks 90% of a measure that a table leaves out. */
function thresholdsOf({ coverageThreshold: given }: TestSettings, files: string[] = []): RunnerThreshold[] {
  if (given === undefined || (typeof given === 'object' && !KEYS.some((key) => key in given))) return [];
  const { lines = 0.9, functions = 0.9 } = typeof given === 'object' ? given : { lines: given, functions: given };
  const limits = limitsOf({ lines: lines * 100, functions: functions * 100 });
  return [{ files, limits, perFile: true, ifEmpty: 'passes' }];
}

function reportsOf(
  { coverage, coverageReporter, coverageDir = 'coverage' }: TestSettings,
  root: string,
): RunnerReport[] {
  const isOurs = !coverage && [coverageReporter].flat().includes('lcov');
  return isOurs ? [{ name: 'lcovonly', folder: resolve(coverageDir), root }] : [];
}

/** Whether Bun has a threshold to judge, if its own coverage is on. */
export function hasThreshold(): boolean {
  try {
    const { test = {} } = readBunfig() ?? {};
    return thresholdsOf(test).length > 0;
  } catch {
    // Bun says what is wrong with the file, and runs nothing.
    return false;
  }
}

/** Returns a test of whether Bun's own coverage has a file once that has loaded. It has a preload too. */
function fileChoiceOf({
  coveragePathIgnorePatterns = [],
  coverageSkipTestFiles = true,
}: TestSettings): (file: string) => boolean {
  const root = process.cwd();
  const ignored = [coveragePathIgnorePatterns].flat().map((glob) => new bun.Glob(glob));
  return (file) =>
    !file.includes('node_modules') &&
    !(coverageSkipTestFiles && TEST_FILE.test(file)) &&
    !ignored.some((glob) => glob.match(relativeToRoot(root, file)));
}

function choosesFiles(test: TestSettings): boolean {
  return [test.coveragePathIgnorePatterns ?? []].flat().length + thresholdsOf(test).length > 0;
}

function answersOf(run: RunnerRun, { preload, test = {} }: Bunfig): Answers {
  const root = process.cwd();
  const setupFiles = [test.preload ?? preload ?? []].flat().map((name) => resolve(name));
  const files = run.candidates([root]);
  const counts = fileChoiceOf(test);
  const tests = test.coverageSkipTestFiles === false ? [] : files.filter((file) => TEST_FILE.test(file));
  return {
    root,
    choosesFiles: choosesFiles(test),
    hasSetupFiles: setupFiles.length > 0,
    files: Object.fromEntries(files.map((file) => [file, counts(file) ? 'counted' : 'left out'])),
    testCode: [...tests, ...setupFiles],
    thresholds: thresholdsOf(test, files),
    reports: reportsOf(test, root),
  };
}

/** Returns what to call when the tests have run. */
export function followRun(loader: Loader): () => void {
  // The workers of `--parallel` make one run, and `--isolate` comes by here for each test file.
  const id = `bun${(process.env.BUN_TEST_WORKER_ID ? process.ppid : process.pid).toString(36)}`;
  const run = new RunnerRun(loader, 'Bun', id);
  if (isStartedByTest(loader)) return () => {};
  run.enter();
  // Bun's tests run in its own thread.
  loader.workFor(run.role);
  try {
    const bunfig = readBunfig();
    if (!bunfig) return () => {};
    const { test = {} } = bunfig;
    if (choosesFiles(test) && loader.settings.fromRunners?.addsFiles) loader.countsForRunner = fileChoiceOf(test);
    if (thresholdsOf(test).length > 0) run.expectAnswer();
    run.warnOfOptions(Object.keys(test).filter((key) => key.startsWith('coverage') && !APPLIED.includes(key)));
    const unknown = Object.keys(test.coverageThreshold ?? {}).find((key) => !KEYS.includes(key));
    const advice = 'and so does dascov. Write "lines" or "functions"';
    if (unknown) run.warn(`${bunfigPath()}: Bun ignores "${unknown}" in coverageThreshold, ${advice}`);
    return () => run.answer(answersOf(run, bunfig));
  } catch (error) {
    run.fail(error);
    return () => {};
  }
}

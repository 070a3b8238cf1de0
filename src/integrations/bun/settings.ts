/** Reads the coverage settings of the bunfig that `bun test` runs with. */

import { resolve } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import type { RunnerReport, RunnerThreshold } from '../../coverage/runner.ts';
import type { Loader } from '../../runtime/loader.ts';
import type { Bunfig } from '../../runtime/process/bunfig.ts';
import type { Answers } from '../runner-run.ts';
import { isStartedByTest, limitsOf, RunnerRun } from '../runner-run.ts';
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

function bunfigPath(): string {
  const flags = process.execArgv.join('\0').matchAll(/(?:^|\0)(?:-c|--config)[=\0]([^\0]*\.toml)/g);
  return Array.from(flags).at(-1)?.[1] ?? 'bunfig.toml';
}

/** Whether Bun has a threshold to judge, if its own coverage is on. */
export function hasThreshold(): boolean {
  try {
    const { test = {} } = bun.TOML.parse(String(readBytes(bunfigPath()) ?? '')) as Bunfig;
    return thresholdsOf(test).length > 0;
  } catch {
    // Bun says what is wrong with the file, and runs nothing.
    return false;
  }
}

function answersOf(run: RunnerRun, { preload, test = {} }: Bunfig): Answers {
  const root = process.cwd();
  const setupFiles = [test.preload ?? preload ?? []].flat().map((name) => resolve(name));
  const ignored = [test.coveragePathIgnorePatterns ?? []].flat().map((glob) => new bun.Glob(glob));
  const files = run.candidates([root]);
  const tests = test.coverageSkipTestFiles === false ? [] : files.filter((file) => TEST_FILE.test(file));
  const testCode = new Set([...tests, ...setupFiles]);
  const isLeftOut = (file: string): boolean =>
    testCode.has(file) || ignored.some((glob) => glob.match(relativeToRoot(root, file)));
  const thresholds = thresholdsOf(test, files);
  return {
    root,
    choosesFiles: ignored.length + thresholds.length > 0,
    hasSetupFiles: setupFiles.length > 0,
    files: Object.fromEntries(files.map((file) => [file, isLeftOut(file) ? 'left out' : 'counted'])),
    testCode: [...testCode],
    thresholds,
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
  const path = bunfigPath();
  const toml = readBytes(path)?.toString();
  if (!toml) return () => {};
  const answer = (): void => {
    try {
      const bunfig = bun.TOML.parse(toml) as Bunfig;
      const { test = {} } = bunfig;
      run.answer(answersOf(run, bunfig));
      run.warnOfOptions(Object.keys(test).filter((key) => key.startsWith('coverage') && !APPLIED.includes(key)));
      const unknown = Object.keys(test.coverageThreshold ?? {}).find((key) => !KEYS.includes(key));
      if (unknown)
        run.warn(
          `${path}: Bun ignores "${unknown}" in coverageThreshold, and so does dascov. Write "lines" or "functions"`,
        );
    } catch (error) {
      run.fail(error);
    }
  };
  if (hasThreshold()) run.expectAnswer();
  return answer;
}

/** Reads the coverage settings of the bunfig that `bun test` runs with. */

import { resolve } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { EVERY_PATH, type RunnerReport, type RunnerThreshold } from '../../coverage/runner.ts';
import { logProblem } from '../../problems/log.ts';
import { warning } from '../../problems/problem.ts';
import type { Loader } from '../../runtime/loader.ts';
import type { Bunfig } from '../../runtime/process/bunfig.ts';
import { IN_TEST_VARIABLE } from '../../runtime/run-settings.ts';
import { noteFailed } from '../../runtime/tools/hooking.ts';
import { announceRunner, dropping, fileRules, globRules, limitsOf } from '../runner-settings.ts';
import { bun } from './shapes.ts';

type TestSettings = NonNullable<Bunfig['test']>;

const KEYS = ['lines', 'functions', 'statements'];
const TEST_FILE = { pattern: '[._](?:test|spec)\\.[cm]?[jt]sx?$' };

/** Bun judges each file, never by statements, and asks 90% of a measure that a table leaves out. */
function thresholdsOf({ coverageThreshold: given }: TestSettings): RunnerThreshold[] {
  if (given === undefined || (typeof given === 'object' && !KEYS.some((key) => key in given))) return [];
  const { lines = 0.9, functions = 0.9 } = typeof given === 'object' ? given : { lines: given, functions: given };
  const limits = limitsOf({ lines: lines * 100, functions: functions * 100 });
  return [{ rules: [EVERY_PATH], limits, perFile: true, ifEmpty: 'passes' }];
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

export function announceBunfig(loader: Loader): void {
  const [path, root] = [bunfigPath(), process.cwd()];
  const toml = readBytes(path)?.toString();
  if (!toml) return;
  try {
    const { preload, test = {} } = bun.TOML.parse(toml) as Bunfig;
    const setupFiles = [test.preload ?? preload ?? []].flat().map((name) => resolve(name));
    const ignored = [test.coveragePathIgnorePatterns ?? []].flat();
    const thresholds = thresholdsOf(test);
    const unknown = Object.keys(test.coverageThreshold ?? {}).filter((key) => !KEYS.includes(key));
    const text = `${path}: Bun ignores "${unknown[0]}" in coverageThreshold, and so does dascov. Write "lines" or "functions"`;
    if (unknown.length > 0) logProblem(loader.settings.folder, warning(text));
    const project = {
      root,
      files: [EVERY_PATH, ...dropping(globRules(ignored, root))],
      tests: [...(test.coverageSkipTestFiles === false ? [] : [TEST_FILE]), ...fileRules(setupFiles)],
    };
    announceRunner(loader, {
      name: 'Bun',
      root,
      projects: [project],
      choosesFiles: ignored.length + thresholds.length > 0,
      hasSetupFiles: setupFiles.length > 0,
      thresholds,
      reports: reportsOf(test, root),
      isNested: !!process.env[IN_TEST_VARIABLE],
    });
  } catch (error) {
    noteFailed(loader, 'Bun', 'settings', error);
  }
}

/** Follows Vitest as it runs tests, however it was started, and asks it for its settings at the end of each run. */

import { resolve } from 'node:path';
import { isBelow } from '../../basics/paths.ts';
import { logProblem } from '../../problems/log.ts';
import { type FileAnswer, OUTSIDE_TESTS, ownerOf } from '../../runtime/counters/runner-answers.ts';
import type { Loader } from '../../runtime/loader.ts';
import { isOlderThan } from '../../runtime/tools/contract.ts';
import { noteDone } from '../../runtime/tools/hooking.ts';
import type { Provider } from '../runner-run.ts';
import { type Answers, isStartedByTest, RunnerRun } from '../runner-run.ts';
import { type FileChoice, fileChoiceOf } from './provider.ts';
import {
  givenSettings,
  globalSetupFilesOf,
  hasSetupFiles,
  reportsOf,
  testCodeAmong,
  unappliedSettings,
} from './settings.ts';
import type { TestConfig, Vitest } from './shapes.ts';
import { thresholdsOf } from './thresholds.ts';

const MERGES_NOTHING =
  "vitest --merge-reports runs no tests, and its blobs hold none of dascov's counts. Give each shard `-r dascov`, and merge those files with `dascov report`";

function providerOf({ config: { coverage }, version }: Vitest): Provider {
  if (coverage.provider !== 'v8') return 'istanbul';
  return isOlderThan(version, 4) && !coverage.experimentalAstAwareRemapping ? 'V8 by ranges' : 'V8 by syntax';
}

export class VitestRuns {
  private readonly vitest: Vitest;
  private readonly run: RunnerRun;
  private choice: FileChoice | undefined;
  /** The istanbul provider decides on a file as it is compiled, which `--changed` does for some before it has found the changes. */
  private readonly decided = new Map<string, boolean>();
  /** False for a rerun of some files, to which Vitest adds no file that never loaded. */
  isWhole = true;

  constructor(loader: Loader, vitest: Vitest) {
    this.vitest = vitest;
    this.run = new RunnerRun(loader, 'Vitest');
    const choosesFiles = givenSettings(vitest).length > 0;
    const { ignoreClassMethods: ignoredMethods, enabled, provider } = vitest.config.coverage;
    Object.assign(this.run.role, { choosesFiles, ignoredMethods, hasV8Provider: enabled && provider === 'v8' });
    loader.workFor(this.run.role, OUTSIDE_TESTS);
    if (choosesFiles && loader.settings.fromRunners?.addsFiles) loader.countsForRunner = (file) => this.counts(file);
  }

  counts(given: string): boolean {
    const file = resolve(given);
    try {
      this.choice ??= fileChoiceOf(this.vitest);
      if (!this.decided.has(file)) this.decided.set(file, this.choice.counts(file));
    } catch {
      // It fails again when the run ends, and is told of then.
    }
    return !!this.decided.get(file);
  }

  async start(specifications: unknown[] = []): Promise<void> {
    const { run, vitest } = this;
    run.enter();
    if (!run.role.choosesFiles) return;
    run.expectAnswer();
    try {
      this.choice ??= fileChoiceOf(vitest);
      await this.choice.startRun(specifications);
    } catch (error) {
      run.fail(error);
    }
  }

  /** A page may still send its counts after this, so the thread goes on working for the runner. */
  async end(): Promise<void> {
    const { run } = this;
    try {
      run.answer(await this.answers(), providerOf(this.vitest));
      this.warn();
    } catch (error) {
      run.fail(error);
    }
    run.leave();
  }

  private async answers(): Promise<Answers> {
    const { run, vitest } = this;
    const { root, coverage } = vitest.config;
    const { choosesFiles = false, ignoredMethods } = run.role;
    const choice = choosesFiles ? (this.choice ?? fileChoiceOf(vitest)) : undefined;
    const ofWholeRun = choice && fileChoiceOf(vitest);
    const lists = choice && (this.isWhole || coverage.cleanOnRerun === false);
    const listed = new Set(lists ? (await choice.listed()).map((file) => resolve(file)) : []);
    const roots = [root, ...vitest.projects.map((project) => project.config.root)].map((each) => resolve(each));
    const isOutermost = (folder: string): boolean => !roots.some((other) => isBelow(other, folder));
    const files = [...new Set([...run.candidates(roots.filter(isOutermost)), ...listed])];
    // The v8 provider decides on every file at the end.
    const counts = (file: string): boolean => (coverage.provider === 'v8' ? !!choice?.counts(file) : this.counts(file));
    const answerFor = (file: string): FileAnswer => {
      if (listed.has(file)) return 'listed';
      if (!choice || (counts(file) && choice.keeps(file))) return 'counted';
      return ofWholeRun?.counts(file) ? 'skipped' : 'left out';
    };
    return {
      root,
      choosesFiles,
      hasSetupFiles: hasSetupFiles(vitest),
      files: Object.fromEntries(files.map((file) => [file, answerFor(file)])),
      testCode: testCodeAmong(vitest, files),
      disregarded: { [ownerOf(run.role.id, OUTSIDE_TESTS)]: choosesFiles ? globalSetupFilesOf(vitest) : [] },
      omitsEmptyFiles: true,
      ignoredMethods,
      matchesOriginals: coverage.excludeAfterRemap,
      thresholds: thresholdsOf(vitest, files),
      reports: reportsOf(vitest),
    };
  }

  private warn(): void {
    const { run, vitest } = this;
    const { enabled, provider, thresholds } = vitest.config.coverage;
    run.warnOfOptions(unappliedSettings(vitest));
    if (!enabled && thresholds?.autoUpdate)
      run.warn("Vitest's thresholds.autoUpdate is not applied. To raise thresholds, use dascov's own with --ratchet");
    if (enabled && provider === 'v8' && isOlderThan(vitest.version, 4))
      run.warn(
        "before Vitest 4, its v8 provider counts dascov's blocks as branches. Drop --coverage, or use its istanbul provider",
      );
  }
}

/** Returns nothing where Vitest's coverage settings do not apply. */
export function runsOf(loader: Loader, vitest: Vitest): VitestRuns | undefined {
  const { mergeReports, cliOptions, coverage } = vitest.config;
  const isFixture = isStartedByTest(loader);
  if (mergeReports && !isFixture)
    logProblem(loader.settings.folder, { kind: coverage.enabled ? 'unmeasured' : 'settings', text: MERGES_NOTHING });
  const isBenchmark = vitest.mode === 'benchmark' || cliOptions?.benchmarkOnly;
  if (!isFixture && !mergeReports && !isBenchmark) return new VitestRuns(loader, vitest);
  noteDone(loader, 'Vitest', 'settings');
  return undefined;
}

const watched = new WeakMap<TestConfig, VitestRuns | undefined>();

/** Vitest makes its reporters after it has called `configureVitest`, once for each project. */
export function watchRuns(loader: Loader, vitest: Vitest): VitestRuns | undefined {
  if (watched.has(vitest.config)) return watched.get(vitest.config);
  const runs = runsOf(loader, vitest);
  watched.set(vitest.config, runs);
  if (!runs) return undefined;
  let hasStarted = false;
  vitest.config.reporters.push({
    onTestRunStart(specifications: unknown[]) {
      hasStarted = true;
      return runs.start(specifications);
    },
    onTestRunEnd: () => hasStarted && runs.end(),
  });
  const { runFiles, collectTests } = vitest;
  vitest.runFiles = (specifications, isWhole) => {
    runs.isWhole = isWhole;
    return runFiles?.call(vitest, specifications, isWhole);
  };
  // `vitest list` starts workers too, but runs no test, so no threshold applies.
  vitest.collectTests = (...values) => {
    noteDone(loader, 'Vitest', 'settings');
    return collectTests?.apply(vitest, values);
  };
  return runs;
}

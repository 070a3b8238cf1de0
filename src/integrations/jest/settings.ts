/** Asks Jest which files its own coverage would have, through the functions that it uses for that itself. */

import { resolve } from 'node:path';
import { isBelow } from '../../basics/paths.ts';
import type { RunnerReport } from '../../coverage/runner.ts';
import { checksum } from '../../runtime/cache/checked-file.ts';
import { type FileAnswer, OUTSIDE_TESTS, ownerOf } from '../../runtime/counters/runner-answers.ts';
import type { Answers, RunnerRun } from '../runner-run.ts';
import { reachOf } from './reach.ts';
import type { GlobalConfig, JestModules, Narrowing, ProjectConfig, TestContext } from './shapes.ts';
import { thresholdsOf } from './thresholds.ts';

export function projectKey({ id }: ProjectConfig): string {
  return checksum(Buffer.from(String(id)))
    .toString(36)
    .slice(-6);
}

function namesReports(
  { coverageReporters, coverageDirectory, rootDir }: GlobalConfig,
  { defaults }: JestModules,
): boolean {
  return coverageReporters !== defaults.coverageReporters || coverageDirectory !== resolve(rootDir, 'coverage');
}

export function hasCoverageSetting(
  global: GlobalConfig,
  configs: readonly ProjectConfig[],
  jest: JestModules,
): boolean {
  const choosesFiles = ({ coveragePathIgnorePatterns = [], forceCoverageMatch = [] }: ProjectConfig): boolean =>
    forceCoverageMatch.length > 0 || !/^[\\/]+node_modules[\\/]+$/.test(coveragePathIgnorePatterns.join());
  return (
    !!global.collectCoverageFrom?.length ||
    Object.keys(global.coverageThreshold ?? {}).length > 0 ||
    global.coverageProvider === 'v8' ||
    namesReports(global, jest) ||
    configs.some(choosesFiles)
  );
}

/** Jest runs these outside its sandbox, where its own coverage does not reach. */
function toolsOf(global: GlobalConfig, configs: readonly ProjectConfig[]): string[] {
  const ofProject = (config: ProjectConfig): (string | undefined)[] => [
    config.testEnvironment,
    config.resolver,
    config.snapshotResolver,
    config.runner,
    config.globalSetup,
    config.globalTeardown,
    ...config.transform.map(([, path]) => path),
  ];
  const reporters = (global.reporters ?? []).map(([path]) => path);
  const { globalSetup, globalTeardown, testSequencer, testResultsProcessor } = global;
  const all = [
    ...configs.flatMap(ofProject),
    ...reporters,
    globalSetup,
    globalTeardown,
    testSequencer,
    testResultsProcessor,
  ];
  return all.flatMap((path) => path ?? []);
}

function reportsOf(global: GlobalConfig, jest: JestModules): RunnerReport[] {
  if (global.collectCoverage || !namesReports(global, jest)) return [];
  return global.coverageReporters.map((each) => {
    const [name, { file, subdir = '', projectRoot = '.' } = {}] = typeof each === 'string' ? [each] : each;
    return { name, folder: resolve(global.coverageDirectory, subdir), file, root: resolve(projectRoot) };
  });
}

/**
 * The files that `collectCoverageFrom` finds in each project. Versions differ in the root that the globs start from,
 * so Jest does the search. It is then told that there were none, and so compiles nothing.
 */
async function matchedFiles(
  jest: JestModules,
  global: GlobalConfig,
  contexts: TestContext[],
): Promise<{ file: string; config: ProjectConfig }[]> {
  const matched: { file: string; config: ProjectConfig }[] = [];
  const noting = ({ config, hasteFS }: TestContext): TestContext => ({
    config,
    hasteFS: {
      matchFilesWithGlob(globs, root) {
        for (const file of hasteFS.matchFilesWithGlob(globs, root)) matched.push({ file, config });
        return new Set();
      },
    },
  });
  await jest.addUntestedFiles.call({ _globalConfig: global }, contexts.map(noting));
  return matched;
}

/** `contexts` are the projects that had tests to run, and `narrowing` what makes the run a partial one. */
export async function askJest(
  run: RunnerRun,
  jest: JestModules,
  global: GlobalConfig,
  contexts: TestContext[],
  narrowing: Narrowing,
): Promise<Answers> {
  const { rootDir, collectCoverageFrom = [] } = global;
  const configs = contexts.map(({ config }) => config);
  const whole = { collectCoverage: true, collectCoverageFrom, globalRootDir: rootDir };
  const now = { ...whole, ...narrowing };
  const ran = new Set(run.ran());
  const matched = await matchedFiles(jest, { ...global, collectCoverageFrom: now.collectCoverageFrom }, contexts);
  const inReport = [...new Set([...ran, ...matched.map(({ file }) => file)])];
  const reaches = await reachOf(jest, global, configs, inReport, (file, config) =>
    jest.shouldInstrument(file, now, config),
  );
  const countsIn =
    (file: string, options: typeof whole) =>
    (config: ProjectConfig): boolean =>
      jest.shouldInstrument(file, options, config) && reaches(file, config);
  // V8's provider lists a file without running anything.
  const lists = ({ file, config }: (typeof matched)[number]): boolean =>
    global.coverageProvider === 'v8' ? jest.shouldInstrument(file, now, config) : countsIn(file, now)(config);
  const listed = new Set(matched.filter(lists).map(({ file }) => file));

  /** A file that did not run is for the projects that hold it to decide, which spares asking them all. */
  const decidersOf = (file: string, among: ProjectConfig[]): ProjectConfig[] => {
    const holders = ran.has(file) ? [] : among.filter((config) => isBelow(config.rootDir, file));
    return holders.length > 0 ? holders : among;
  };
  const answerFor = (file: string): FileAnswer => {
    if (listed.has(file)) return 'listed';
    const deciders = decidersOf(file, configs);
    if (deciders.some(countsIn(file, now))) return 'counted';
    const isLeftOut =
      deciders.length > 0 &&
      !deciders.some(
        (config) => jest.shouldInstrument(file, whole, config) && (!ran.has(file) || reaches(file, config)),
      );
    return isLeftOut ? 'left out' : 'skipped';
  };
  const files = [...new Set([...run.candidates([rootDir, ...configs.map((config) => config.rootDir)]), ...listed])];

  const tools = toolsOf(global, configs);
  const serializers = configs.flatMap((config) => config.snapshotSerializers);
  const unconfigured = configs.map((config) => ({ ...config, coveragePathIgnorePatterns: [] }));
  const isTestCode = (file: string): boolean =>
    configs.length > 0 &&
    !decidersOf(file, unconfigured).some((config) =>
      jest.shouldInstrument(file, { ...whole, collectCoverageFrom: [] }, config),
    );

  // A file that one project counts does not get the counts of another, which ignores it.
  const answers = Object.fromEntries(files.map((file) => [file, answerFor(file)]));
  const counted = [...ran].filter((file) => answers[file] === 'counted' || answers[file] === 'listed');
  const byProject = configs.map((config) => [
    ownerOf(run.role.id, projectKey(config)),
    counted.filter((file) => !countsIn(file, now)(config)),
  ]);
  return {
    root: rootDir,
    choosesFiles: !!run.role.choosesFiles,
    hasSetupFiles: configs.some(({ setupFiles, setupFilesAfterEnv, globalSetup, globalTeardown }) =>
      [...setupFiles, ...setupFilesAfterEnv, globalSetup, globalTeardown].some(
        (file) => file && !file.includes('node_modules'),
      ),
    ),
    files: answers,
    testCode: [...files.filter(isTestCode), ...tools, ...serializers],
    disregarded: { ...Object.fromEntries(byProject), [ownerOf(run.role.id, OUTSIDE_TESTS)]: tools },
    thresholds: thresholdsOf(jest, global, files),
    reports: reportsOf(global, jest),
  };
}

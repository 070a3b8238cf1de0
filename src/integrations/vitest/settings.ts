/** Vitest's coverage settings, other than its choice of files and its thresholds. */
import { resolve } from 'node:path';
import { existsSync } from '../../basics/disk.ts';
import { tidyPath } from '../../basics/paths.ts';
import type { RunnerReport } from '../../coverage/runner.ts';
import type { CoverageOptions, TestConfig, Vitest } from './shapes.ts';

const APPLIED =
  'include exclude all extension allowExternal excludeAfterRemap changed cleanOnRerun ignoreClassMethods thresholds reporter reportsDirectory';
/** These tell a provider how to go about its work, and dascov takes the provider's place. */
const OF_PROVIDERS =
  'enabled provider clean reportOnFailure processingConcurrency ignoreEmptyLines experimentalAstAwareRemapping autoAttachSubprocess htmlDir';

/** By Vite's resolved configuration, the coverage settings as the project wrote them. Vitest fills in all the others. */
export const writtenSettings = new WeakMap<object, Partial<CoverageOptions>>();

/** The names of the coverage settings in the configuration, on the command line or in a call of Vitest's API. */
export function givenSettings(vitest: Vitest): string[] {
  const { config, vite, server, _cliOptions } = vitest;
  const written = writtenSettings.get((vite ?? server)?.config ?? {});
  const typed = (config.cliOptions ?? _cliOptions)?.coverage;
  const flags = process.argv.flatMap((word) => /^--(?:no-)?coverage\.(\w+)/.exec(word)?.[1] ?? []);
  // A plugin may have added these, which have no default.
  const added = (['include', 'thresholds'] as const).filter((name) => config.coverage[name]);
  const named = Object.entries({ ...written, ...typed }).flatMap(([name, value]) => (value === undefined ? [] : name));
  return [...new Set([...named, ...flags, ...added])].filter((name) => name !== 'enabled');
}

export function unappliedSettings(vitest: Vitest): string[] {
  const { coverage } = vitest.config;
  if (coverage.enabled) return [];
  const known = `${APPLIED} ${OF_PROVIDERS}`.split(' ');
  const unknown = givenSettings(vitest).filter(
    (name) => !known.includes(name) && coverage[name as keyof CoverageOptions] !== false,
  );
  return unknown.map((name) => `coverage.${name}`);
}

function setupFilesOf({ root, setupFiles, globalSetup = [] }: TestConfig): string[] {
  return [setupFiles, globalSetup].flat().map((file) => resolve(root, file));
}

function configsOf({ config, projects }: Vitest): TestConfig[] {
  return [config, ...projects.map((project) => project.config)];
}

/** Vitest runs these in its own process, where its coverage does not reach. */
export function globalSetupFilesOf(vitest: Vitest): string[] {
  return configsOf(vitest).flatMap((config) => setupFilesOf({ ...config, setupFiles: [] }));
}

export function hasSetupFiles(vitest: Vitest): boolean {
  const isOwn = (file: string): boolean =>
    file.startsWith(resolve(vitest.config.root)) && !file.includes('node_modules');
  return configsOf(vitest).flatMap(setupFilesOf).some(isOwn);
}

export function testCodeAmong(vitest: Vitest, files: string[]): string[] {
  const toolsOf = ({
    root,
    environment,
    runner,
    snapshotEnvironment,
    snapshotSerializers = [],
  }: TestConfig): string[] =>
    [environment, runner, snapshotEnvironment, ...snapshotSerializers].flatMap((name) =>
      name ? resolve(root, name) : [],
    );
  // A source with tests in it is no test file. Vitest takes it for one by its text, or by its list of those that it found.
  const projects = vitest.projects.map((project): typeof project =>
    project.config.includeSource?.length ? Object.create(project, { testFilesList: { value: null } }) : project,
  );
  const isTest = (file: string): boolean =>
    projects.some((project) => project.matchesTestGlob?.(tidyPath(file), () => ' '));
  return [
    ...files.filter(isTest),
    ...configsOf(vitest).flatMap((config) => [...setupFilesOf(config), ...toolsOf(config).filter(existsSync)]),
  ];
}

export function reportsOf(vitest: Vitest): RunnerReport[] {
  const { root, coverage } = vitest.config;
  const isNamed = givenSettings(vitest).some((name) => name === 'reporter' || name === 'reportsDirectory');
  if (coverage.enabled || !isNamed) return [];
  return coverage.reporter.map(([name, { file, subdir = '', projectRoot = root } = {}]) => ({
    name,
    folder: resolve(root, coverage.reportsDirectory, subdir),
    file,
    root: resolve(projectRoot),
  }));
}

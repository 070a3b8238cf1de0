/** Reads Jest's coverage settings from the configuration that it has resolved. */

import { resolve } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { realPath } from '../../basics/spelling.ts';
import { IS_WINDOWS } from '../../basics/windows.ts';
import {
  EVERY_PATH,
  type PathRule,
  type RunnerProject,
  type RunnerReport,
  type RunnerThreshold,
} from '../../coverage/runner.ts';
import type { Anchor } from '../../runtime/tools/contract.ts';
import { requireMethods } from '../../runtime/tools/contract.ts';
import { noteFailed } from '../../runtime/tools/hooking.ts';
import {
  announceRunner,
  dropping,
  fileRules,
  globPattern,
  globRules,
  limitsOf,
  prefixPattern,
} from '../runner-settings.ts';
import type { GlobalConfig, ProjectConfig } from './shapes.ts';

interface JestConfig {
  defaults?: Pick<GlobalConfig, 'coverageReporters'>;
  readConfigs(
    flags: Record<string, unknown>,
    ...rest: unknown[]
  ): Promise<{ globalConfig: GlobalConfig; configs: ProjectConfig[] }>;
}

/** Jest has made these fit the system's paths. */
function expressionRules(expressions: readonly (string | RegExp)[] = []): PathRule[] {
  return expressions.map((each) => {
    const pattern = typeof each === 'string' ? each : each.source;
    return { pattern: IS_WINDOWS ? pattern.replaceAll('\\\\', '/') : pattern };
  });
}

/** To Jest, globs that all start with `!` take every other file. */
function listRules(globs: readonly string[], from?: string): PathRule[] {
  const rules = globRules(globs, from);
  return rules.length > 0 && rules.every(({ drops }) => drops) ? [EVERY_PATH, ...rules] : rules;
}

function setupFilesOf(config: ProjectConfig): string[] {
  return [
    ...config.setupFiles,
    ...config.setupFilesAfterEnv,
    config.globalSetup ?? [],
    config.globalTeardown ?? [],
  ].flat();
}

function projectOf(global: GlobalConfig, config: ProjectConfig): RunnerProject {
  const { collectCoverageFrom = [] } = global;
  // Older releases match from each project's own root.
  const hasOneRoot = config.rootDir === global.rootDir || readBytes(config.runner)?.includes('globalRootDir');
  const chosen = listRules(collectCoverageFrom, hasOneRoot ? global.rootDir : config.rootDir);
  const forced = globRules(config.forceCoverageMatch ?? []);
  const tools = [
    config.testEnvironment,
    config.resolver,
    config.snapshotResolver,
    ...config.snapshotSerializers,
    ...config.transform.map(([, path]) => path),
    ...(global.reporters ?? []).map(([path]) => path),
    global.globalSetup,
    global.globalTeardown,
  ];
  const known = { pattern: `\\.(?:${config.moduleFileExtensions.join('|')})$` };
  return {
    root: config.rootDir,
    files: [
      ...(chosen.length > 0 ? chosen : [EVERY_PATH]),
      ...dropping(expressionRules(config.coveragePathIgnorePatterns)),
      ...forced,
    ],
    tests: [
      ...listRules(config.testMatch),
      ...expressionRules(config.testRegex),
      ...dropping(expressionRules(config.testPathIgnorePatterns)),
      ...fileRules([...setupFilesOf(config), ...tools]),
      { pattern: '/__mocks__/' },
      ...dropping(forced),
    ],
    listed:
      chosen.length > 0
        ? { folders: config.roots, rules: [known, ...dropping(expressionRules(config.modulePathIgnorePatterns))] }
        : undefined,
  };
}

/** A path's files are judged together, and a glob's one by one. Either way they leave the global threshold. */
function thresholdsOf({ coverageThreshold = {} }: GlobalConfig): RunnerThreshold[] {
  const { global, ...groups } = coverageThreshold;
  const own = Object.entries(groups).map(([label, limits]): RunnerThreshold => {
    const prefix = prefixPattern(resolve(realPath('.'), label)) + (/[/\\]$/.test(label) ? '/' : '');
    const isGlob =
      /[*?{]|[+@!]\(/.test(label) || (label.includes('[') && !readBytes(resolve(label)) && !/[/\\]$/.test(label));
    const from = /^(?:\/|[a-z]:)/i.test(label) ? undefined : realPath('.');
    const rules = [isGlob ? { pattern: globPattern(label, {}), from } : { pattern: prefix }];
    return { label, rules, limits: limitsOf(limits), perFile: isGlob, ifEmpty: 'fails' };
  });
  if (!global) return own;
  const rules = [EVERY_PATH, ...dropping(own.flatMap((each) => each.rules))];
  return [{ rules, limits: limitsOf(global), perFile: false, ifEmpty: 'takes all' }, ...own];
}

function reportsOf(global: GlobalConfig, usual: JestConfig['defaults']): RunnerReport[] {
  const { coverageReporters, coverageDirectory: folder, rootDir, collectCoverage } = global;
  const isNamed = coverageReporters !== usual?.coverageReporters || folder !== resolve(rootDir, 'coverage');
  if (collectCoverage || !isNamed) return [];
  return coverageReporters.map((each) => {
    const [name, { file, subdir = '', projectRoot = '.' } = {}] = typeof each === 'string' ? [each] : each;
    return { name, folder: resolve(folder, subdir), file, root: resolve(projectRoot) };
  });
}

export const configReader: Anchor = {
  duty: 'settings',
  packages: ['jest-config'],
  files: /^build\/index\.c?js$/,
  hands: 'module.exports',
  attach(loader, value) {
    const exported = value as JestConfig;
    requireMethods(exported, 'jest-config', 'readConfigs');
    const { readConfigs } = exported;
    const reading: typeof readConfigs = async (flags, ...rest) => {
      const read = await readConfigs(flags, ...rest);
      const { globalConfig: global, configs } = read;
      if (global.listTests || flags.showConfig || flags.clearCache) return read;
      try {
        const thresholds = thresholdsOf(global);
        const ignores = configs.some((config) =>
          config.coveragePathIgnorePatterns?.some((each) => !/^[\\/]+node_modules[\\/]+$/.test(each)),
        );
        announceRunner(loader, {
          name: 'Jest',
          root: global.rootDir,
          projects: configs.map((config) => projectOf(global, config)),
          choosesFiles: !!global.collectCoverageFrom?.length || ignores || thresholds.length > 0,
          hasSetupFiles: configs.some((config) => setupFilesOf(config).some((file) => !file.includes('node_modules'))),
          thresholds,
          reports: reportsOf(global, exported.defaults),
        });
      } catch (error) {
        noteFailed(loader, 'Jest', 'settings', error);
      }
      return read;
    };
    exported.readConfigs = reading;
  },
};

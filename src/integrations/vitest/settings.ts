/** Reads Vitest's coverage settings from the configuration that it has resolved. Each version matches in its own way. */
import { relative, resolve } from 'node:path';
import { tidyPath } from '../../basics/paths.ts';
import { MEASURES } from '../../coverage/model.ts';
import {
  EVERY_PATH,
  type PathRule,
  type Runner,
  type RunnerReport,
  type RunnerThreshold,
} from '../../coverage/runner.ts';
import { dropping, fileRules, globPattern, globRules, limitsOf } from '../runner-settings.ts';
import type { CoverageOptions, TestConfig, Vitest } from './shapes.ts';

const USUAL_REPORTERS = /^text,html,clover,json(?:,text-summary)?$/;

/** A glob for a folder stands for all below it too. */
function folderRules(globs: readonly string[], from: string): PathRule[] {
  return globRules(
    globs.flatMap((glob) => [glob, `${glob.replace(/\/$/, '')}/**`]),
    from,
  );
}

function withNegationsLast(rules: PathRule[]): PathRule[] {
  return rules.toSorted((a, b) => Number(!!a.drops) - Number(!!b.drops));
}

function setupFilesOf({ root, setupFiles, globalSetup = [] }: TestConfig): string[] {
  return [setupFiles, globalSetup].flat().map((file) => resolve(root, file));
}

/** Vitest adds its test code to `exclude`. That part is taken apart from the rest. */
function excludesOf(config: TestConfig): string[] {
  const added = [...config.include, ...setupFilesOf(config).map((file) => tidyPath(relative(config.root, file)))];
  return (config.coverage.exclude ?? []).filter((glob) => !added.includes(glob));
}

function fileRulesOf(config: TestConfig, root: string, major: number): PathRule[] {
  const { include } = config.coverage;
  const rulesOf = (globs: string[]): PathRule[] =>
    major < 4
      ? withNegationsLast(folderRules(globs, root))
      : globs.map((glob) =>
          major === 4
            ? { pattern: globPattern(glob, { dot: true, contains: true }) }
            : { pattern: globPattern(glob), from: root },
        );
  const included = include?.length ? rulesOf(include) : [];
  const start = included.some(({ drops }) => !drops) ? [] : [EVERY_PATH];
  if (major >= 4) return [...start, ...included, ...dropping(rulesOf(excludesOf(config)))];
  // In version 3 a `!` in `exclude` makes an exception to that list alone.
  const excluded = rulesOf(excludesOf(config));
  const exceptions = excluded.flatMap(({ pattern, drops }) => (drops ? `(?!${pattern})` : [])).join('');
  const dropped = excluded.flatMap((rule) =>
    rule.drops ? [] : { ...rule, pattern: `^${exceptions}(?:${rule.pattern})`, drops: true },
  );
  return [...start, ...included, ...dropped];
}

function testRulesOf(config: TestConfig): PathRule[] {
  const from = resolve(config.root, config.dir ?? '');
  const tools = [config.environment, config.runner, config.snapshotEnvironment, ...(config.snapshotSerializers ?? [])];
  return [
    ...withNegationsLast(globRules(config.include, from)),
    ...fileRules([...setupFilesOf(config), ...tools.map((name) => name && resolve(config.root, name))]),
  ];
}

function thresholdsOf({ root, coverage: { thresholds } }: TestConfig, major: number): RunnerThreshold[] {
  const limits = (given: unknown): RunnerThreshold['limits'] =>
    limitsOf(
      (given as { 100?: boolean })?.[100] === true ? Object.fromEntries(MEASURES.map((name) => [name, 100])) : given,
    );
  const globs = Object.keys(thresholds ?? {}).filter(
    (key) => ![...MEASURES, '100', 'perFile', 'autoUpdate'].includes(key),
  );
  return [undefined, ...globs]
    .flatMap((label): RunnerThreshold[] => {
      const given = (label ? thresholds?.[label] : thresholds) as CoverageOptions['thresholds'];
      // From version 5, a glob has its own `perFile`, which may hold a second set of limits.
      const perFile = (major < 5 ? thresholds : given)?.perFile;
      const rules = [label ? { pattern: globPattern(label, {}), from: root } : EVERY_PATH];
      const own = { label, rules, limits: limits(given), perFile: perFile === true, ifEmpty: 'passes' } as const;
      return typeof perFile === 'object' ? [own, { ...own, limits: limits(perFile), perFile: true }] : [own];
    })
    .filter((each) => Object.keys(each.limits).length > 0);
}

function isGiven(vitest: Vitest, key: keyof CoverageOptions): boolean {
  const written = (vitest.vite ?? vitest.server)?.config.test?.coverage?.[key];
  return written !== undefined || process.argv.some((word) => word.startsWith(`--coverage.${key}`));
}

function reportsOf(vitest: Vitest): RunnerReport[] {
  const { root, coverage } = vitest.config;
  const folder = resolve(root, coverage.reportsDirectory);
  const isNamed =
    isGiven(vitest, 'reporter') ||
    !USUAL_REPORTERS.test(String(coverage.reporter.map(([name]) => name))) ||
    folder !== resolve(root, 'coverage');
  if (coverage.enabled || !isNamed) return [];
  return coverage.reporter.map(([name, { file, subdir = '', projectRoot = root } = {}]) => ({
    name,
    folder: resolve(folder, subdir),
    file,
    root: resolve(projectRoot),
  }));
}

export function runnerOf(vitest: Vitest): Runner {
  const { config, projects } = vitest;
  const { include, all } = config.coverage;
  const major = Number.parseInt(vitest.version, 10);
  const thresholds = thresholdsOf(config, major);
  const configs = [config, ...projects.map((project) => project.config)];
  // With `--project`, the globs start from those projects.
  const roots =
    major >= 4 && config.project?.length ? [...new Set(projects.map((each) => each.config.root))] : [config.root];
  const listsFiles = !!include?.length && (major >= 4 || all !== false);
  return {
    name: 'Vitest',
    root: roots.length === 1 ? roots[0] : config.root,
    projects: roots.map((root) => ({
      root,
      files: fileRulesOf(config, root, major),
      tests: configs.flatMap(testRulesOf),
      listed: listsFiles
        ? {
            folders: [root],
            rules: [
              ...withNegationsLast(folderRules(include, root)),
              ...dropping(
                folderRules(
                  excludesOf(config).filter((glob) => glob[0] !== '!'),
                  root,
                ),
              ),
            ],
          }
        : undefined,
    })),
    choosesFiles: !!include?.length || isGiven(vitest, 'exclude') || thresholds.length > 0,
    hasSetupFiles: configs.some((each) =>
      setupFilesOf(each).some((file) => file.startsWith(config.root) && !file.includes('node_modules')),
    ),
    thresholds,
    reports: reportsOf(vitest),
  };
}

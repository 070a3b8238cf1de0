/** Tells the run of a test runner's settings, as far as dascov's own leave room for them. */

import { createRequire } from 'node:module';
import { appendLine } from '../basics/json-lines.ts';
import { tidyPath } from '../basics/paths.ts';
import { literalPattern } from '../basics/patterns.ts';
import { spelled } from '../basics/spelling.ts';
import { MEASURES } from '../coverage/model.ts';
import { EVERY_PATH, type PathRule, type Runner, type RunnerThreshold } from '../coverage/runner.ts';
import { RUNNERS_NAME } from '../runtime/counters/run-folder.ts';
import type { Loader } from '../runtime/loader.ts';
import { withOriginalBuiltIns } from '../runtime/original-built-ins.ts';
import { testWorkerId } from '../runtime/run-settings.ts';

/** Both runners match with picomatch. `contains` lets a glob match any part of a path. */
export function globPattern(glob: string, options: { dot?: boolean; contains?: boolean } = { dot: true }): string {
  return withOriginalBuiltIns(() => {
    const picomatch: typeof import('picomatch') = createRequire(import.meta.url)('picomatch');
    return picomatch.makeRe(glob, options).source;
  });
}

export function prefixPattern(path: string): string {
  return `^${literalPattern(tidyPath(path))}`;
}

export function fileRules(paths: readonly unknown[]): PathRule[] {
  return paths.flatMap((path) => (typeof path === 'string' ? { pattern: `${prefixPattern(spelled(path))}$` } : []));
}

/** A glob that starts with `!` drops what the earlier ones took. */
export function globRules(globs: readonly string[], from?: string): PathRule[] {
  return globs.filter(Boolean).map((signed) => {
    const glob = signed.replace(/^!(?!\()/, '');
    return { pattern: globPattern(glob), from, drops: glob !== signed };
  });
}

export function dropping(rules: readonly PathRule[]): PathRule[] {
  return rules.map((rule) => ({ ...rule, drops: !rule.drops }));
}

/** The runners compare a percentage that is rounded down to two places, which is the same as rounding the limit up. */
export function limitsOf(given: unknown): RunnerThreshold['limits'] {
  const entries = MEASURES.flatMap((measure) => {
    const limit = Number((given as Record<string, unknown> | undefined)?.[measure] ?? Number.NaN);
    if (!limit) return [];
    return [[measure, limit < 0 ? Math.ceil(limit) || 100 : Math.ceil(Number((limit * 100).toFixed(6))) / 100]];
  });
  return Object.fromEntries(entries);
}

export function announceRunner(loader: Loader, given: Runner): void {
  const { folder, fromRunners, startedIn } = loader.settings;
  const choosesFiles = given.choosesFiles && !!fromRunners?.files;
  const runner: Runner = {
    ...given,
    choosesFiles,
    hasSetupFiles: given.hasSetupFiles && !!fromRunners?.tests,
    projects: given.projects.map(({ root, files, tests, listed }) => ({
      root,
      files: choosesFiles ? files : [EVERY_PATH],
      tests: fromRunners?.tests ? tests : [],
      listed: choosesFiles ? listed : undefined,
    })),
    isNested: (given.isNested ?? testWorkerId() !== startedIn) || undefined,
  };
  const respelled: Runner = JSON.parse(JSON.stringify(runner), (key, value) => {
    if (key === 'folders') return value.map((each: string) => loader.spell(each));
    return key === 'root' || key === 'from' ? loader.spell(value) : value;
  });
  appendLine(folder, RUNNERS_NAME, respelled);
  loader.useRunner(respelled);
}

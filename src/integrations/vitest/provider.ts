/**
 * Vitest's coverage providers share a base class, which is part of Vitest itself. An instance of it that measures
 * nothing can say which files count, and which of them each threshold has.
 */
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { tidyPath } from '../../basics/paths.ts';
import { withOriginalBuiltIns } from '../../runtime/original-built-ins.ts';
import { type Anchor, isOlderThan, prototypeOf, requireMethods } from '../../runtime/tools/contract.ts';
import type { BaseProvider, Vitest } from './shapes.ts';

/** Which files Vitest's own coverage has. */
export interface FileChoice {
  /** Call it as a run starts. With `--changed`, the answers differ from then on. */
  startRun(specifications: unknown[]): unknown;
  counts(file: string): boolean;
  /** Those that count even if they never load. */
  listed(): Promise<string[]>;
  /** Whether a file that counted when it was compiled still does at the end. */
  keeps(file: string): boolean;
}

interface TestExclude {
  shouldInstrument(file: string): boolean;
  globSync(root: string): string[];
}

/** By the version of Vitest. */
const classes = new Map<string, new () => BaseProvider>();

export const baseProvider: Anchor = {
  duty: 'settings',
  packages: ['vitest'],
  files: /^dist\/chunks\/(?:coverage|cli-api|index)[^/]*\.js$/,
  declares: ['class BaseCoverageProvider', 'var BaseCoverageProvider = class'],
  hands: 'BaseCoverageProvider',
  isNeeded: (_, version) => !isOlderThan(version, 3, 1),
  attach(_, Class, version) {
    const choosers = isOlderThan(version, 4) ? [] : ['isIncluded', 'getUntestedFiles'];
    requireMethods(
      prototypeOf(Class),
      'the class BaseCoverageProvider',
      '_initialize',
      'resolveThresholds',
      ...choosers,
    );
    classes.set(version, Class as new () => BaseProvider);
  },
};

/** Older versions have none that can be asked. */
export function providerFor(vitest: Vitest): BaseProvider | undefined {
  if (isOlderThan(vitest.version, 3, 1)) return undefined;
  const Class = classes.get(vitest.version);
  if (!Class) throw new Error('its class BaseCoverageProvider has not loaded');
  const provider = Object.assign(new Class(), { name: 'dascov', version: vitest.version });
  provider._initialize(vitest);
  return provider;
}

/** Before version 4 the providers leave the choice to test-exclude, and a project need not have a provider installed. */
function choiceOfTestExclude({ config }: Vitest): FileChoice {
  const { root, coverage, changed } = config;
  const { include, exclude, extension, allowExternal, all } = coverage;
  const options = { cwd: root, include, exclude, excludeNodeModules: true, extension, relativePath: !allowExternal };
  const matcher: TestExclude = withOriginalBuiltIns(
    () => new (createRequire(import.meta.url)('#packages/test-exclude.cjs'))(options),
  );
  return {
    startRun() {},
    counts: (file) => matcher.shouldInstrument(file),
    async listed() {
      const files = all ? matcher.globSync(root).map((path) => tidyPath(resolve(root, path))) : [];
      return changed ? files.filter((file) => config.related?.includes(file)) : files;
    },
    keeps: () => true,
  };
}

export function fileChoiceOf(vitest: Vitest): FileChoice {
  const provider = isOlderThan(vitest.version, 4) ? undefined : providerFor(vitest);
  if (!provider) return choiceOfTestExclude(vitest);
  return {
    startRun: (specifications) => provider.onTestRunStart?.(specifications),
    counts: (file) => provider.isIncluded(file),
    listed: () => provider.getUntestedFiles([]),
    keeps(file) {
      if (vitest.config.coverage.excludeAfterRemap && !provider.isIncluded(file)) return false;
      return isOlderThan(vitest.version, 5) || (provider.changedFiles?.includes(tidyPath(file)) ?? true);
    },
  };
}

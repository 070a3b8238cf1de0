/** Asks Vitest which files each of its thresholds has, with a coverage map that holds paths alone. */
import { createRequire } from 'node:module';
import { relativeToRoot, tidyPath } from '../../basics/paths.ts';
import { MEASURES } from '../../coverage/model.ts';
import type { RunnerThreshold } from '../../coverage/runner.ts';
import { limitsOf } from '../runner-run.ts';
import { providerFor } from './provider.ts';
import type { PathMap, ResolvedThreshold, Vitest } from './shapes.ts';

const GLOBAL = 'global';

function pathMap(files: string[] = []): PathMap {
  return { files: () => files, fileCoverageFor: (file) => file, addFileCoverage: (file) => files.push(file) };
}

/** For the versions that cannot be asked. */
function imitated({ config }: Vitest, files: string[]): ResolvedThreshold[] {
  const given = config.coverage.thresholds ?? {};
  const picomatch: typeof import('picomatch') = createRequire(import.meta.url)('picomatch');
  const full = Object.fromEntries(MEASURES.map((name) => [name, 100]));
  const limits = (each: unknown): unknown => ((each as { 100?: boolean })[100] ? full : each);
  const globs = Object.keys(given).filter((key) => typeof given[key] === 'object');
  const ofGlob = (name: string): ResolvedThreshold => {
    const matched = files.filter((file) => picomatch.isMatch(relativeToRoot(config.root, file), name));
    return { name, thresholds: limits(given[name]), coverageMap: pathMap(matched) };
  };
  return [{ name: GLOBAL, thresholds: limits(given), coverageMap: pathMap(files) }, ...globs.map(ofGlob)];
}

export function thresholdsOf(vitest: Vitest, given: string[]): RunnerThreshold[] {
  const { thresholds } = vitest.config.coverage;
  if (!thresholds) return [];
  const files = given.map(tidyPath);
  const provider = providerFor(vitest);
  if (provider) provider.createCoverageMap = pathMap;
  const resolved = provider?.resolveThresholds(pathMap(files)) ?? imitated(vitest, files);
  return resolved
    .flatMap((each, index): RunnerThreshold[] => {
      const group = {
        label: index > 0 ? each.name : undefined,
        files: each.coverageMap.files(),
        ifEmpty: 'passes',
      } as const;
      // From version 5, each group has its own `perFile`, which may hold a second set of limits.
      const perFile = !!('perFile' in each ? each.perFile : thresholds.perFile);
      return [
        { ...group, limits: limitsOf(each.thresholds), perFile },
        { ...group, limits: limitsOf(each.perFileThresholds), perFile: true },
      ];
    })
    .filter(({ limits }) => Object.keys(limits).length > 0);
}

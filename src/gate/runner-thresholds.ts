/** The thresholds of the test runners, for the measures that dascov's own settings leave to them. */
import { MEASURES, type Measure, sortedFiles } from '../coverage/model.ts';
import { type Runner, runnerLabel } from '../coverage/runner.ts';
import type { Demands } from './demands.ts';
import type { Thresholds } from './thresholds.ts';

function isSetAside(measure: Measure, own: Demands): boolean {
  const [{ percents, wantsAll }] = own.limits;
  return !!wantsAll || (percents[measure] !== undefined && !(measure === 'lines' && own.hasDefaultLines));
}

export function runnerThresholds(runners: readonly Runner[], own: Demands): Thresholds[] {
  if (own.checks === false) return [];
  const open = MEASURES.filter((measure) => !isSetAside(measure, own));
  return runners.flatMap((runner) => {
    const all = sortedFiles(runner.coverage);
    return runner.thresholds.flatMap(({ label, files: paths, limits, perFile, ifEmpty }): Thresholds[] => {
      const percents = open.flatMap((measure) =>
        limits[measure] === undefined ? [] : [[measure, String(limits[measure])]],
      );
      const members = new Set(paths);
      const taken = all.filter(({ path }) => members.has(path));
      const files = taken.length === 0 && ifEmpty === 'takes all' ? all : taken;
      const from = { runner: runnerLabel(runner), files, mayBeEmpty: ifEmpty !== 'fails' };
      // Jest fails a group without files even if it asks nothing of them.
      const isJudged =
        percents.length > 0 || (files.length === 0 && !from.mayBeEmpty && Object.keys(limits).length === 0);
      return isJudged ? [{ glob: label, percents: Object.fromEntries(percents), perFile, from }] : [];
    });
  });
}

/** As in `lines of ./src/billing/ (Jest)`: the runners' thresholds that one of dascov's own takes the place of. */
export function thresholdsSetAside(runners: readonly Runner[], own: Demands): string[] {
  const named = runners.flatMap((runner) =>
    runner.thresholds.flatMap(({ label, limits }) => {
      const measures = MEASURES.filter(
        (measure) => limits[measure] !== undefined && (own.checks === false || isSetAside(measure, own)),
      );
      return measures.length > 0
        ? `${measures.join(' and ')}${label ? ` of ${label}` : ''} (${runnerLabel(runner)})`
        : [];
    }),
  );
  return [...new Set(named)];
}

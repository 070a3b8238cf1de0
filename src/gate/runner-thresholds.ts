/** The thresholds of the test runners, for the measures that dascov's own settings leave to them. */
import { resolve } from 'node:path';
import { type FileCoverage, MEASURES } from '../coverage/model.ts';
import { isTakenBy, type Runner, reports, runnerLabel } from '../coverage/runner.ts';
import type { Demands } from './demands.ts';
import type { Thresholds } from './thresholds.ts';

export function runnerThresholds(runners: readonly Runner[], root: string, own: Demands): Thresholds[] {
  const [{ percents: given, wantsAll }] = own.limits;
  if (own.checks === false || wantsAll) return [];
  const open = MEASURES.filter(
    (measure) => given[measure] === undefined || (measure === 'lines' && own.hasDefaultLines),
  );
  return runners.flatMap((runner) =>
    runner.thresholds.flatMap(({ label, rules, limits, perFile, ifEmpty }): Thresholds[] => {
      const percents = open.flatMap((measure) =>
        limits[measure] === undefined ? [] : [[measure, String(limits[measure])]],
      );
      const select = (files: readonly FileCoverage[]): FileCoverage[] => {
        const all = files.filter(({ path }) => reports(runner, runners, resolve(root, path)));
        const taken = all.filter(({ path }) => isTakenBy(rules, resolve(root, path)));
        return taken.length === 0 && ifEmpty === 'takes all' ? all : taken;
      };
      const from = { runner: runnerLabel(runner, root), select, mayBeEmpty: ifEmpty === 'passes' && !!label };
      return percents.length > 0 ? [{ glob: label, percents: Object.fromEntries(percents), perFile, from }] : [];
    }),
  );
}

/** The reports that a test runner's settings name, and the line that says whose settings were taken. */

import { join, relative, resolve } from 'node:path';
import { listSome } from '../../basics/messages.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { say, warn } from '../../basics/stderr.ts';
import { sortedFiles } from '../../coverage/model.ts';
import { type Runner, type RunnerReport, runnerLabel } from '../../coverage/runner.ts';
import { totalsOf } from '../../coverage/totals.ts';
import { runnerThresholds, thresholdsSetAside } from '../../gate/runner-thresholds.ts';
import { destinationOf, STANDARD_OUTPUT } from '../../report/output/destination.ts';
import type { Report } from '../../report/report.ts';
import { REPORTERS } from '../../report/reporters.ts';
import { reporterCalled } from '../outputs.ts';
import type { Output, Settings } from '../settings.ts';

/** The runner's part of a report, with paths as the runner would write them. */
function partOf(report: Report, runner: Runner, root: string): Report {
  const own = sortedFiles(runner.coverage);
  const isWhole = own.length === report.files.length && own.every((file, at) => file === report.files[at]);
  if (isWhole && root === report.root) return report;
  const files = own.map((file) =>
    Object.create(file, { path: { value: relativeToRoot(root, resolve(report.root, file.path)) } }),
  );
  return {
    root,
    files,
    totals: totalsOf(files),
    verdicts: report.verdicts,
    missing: report.missing,
    unseen: report.unseen,
    command: report.command,
  };
}

export function runnerOutputs(runners: readonly Runner[], { outputs: settings, files }: Settings): Output[] {
  const outputs = new Map<string, Output>();
  const add = (runner: Runner, { name, folder, file, root }: RunnerReport): void => {
    const reporter = reporterCalled(name);
    if (!reporter && name !== 'none')
      warn(`dascov has no reporter "${name}", which the settings of ${runner.name} name`);
    // The run prints its table in any case.
    if (!reporter || (reporter === REPORTERS.table && !file)) return;
    const own = file ?? reporter.file;
    const path = own ? relative('.', resolve(settings.folder ?? resolve(files.root, folder), own)) : STANDARD_OUTPUT;
    // Runners that share a file, or the terminal, get one report of the whole run.
    const isShared = outputs.has(name + path);
    const narrow = isShared ? undefined : (report: Report): Report => partOf(report, runner, resolve(files.root, root));
    outputs.set(name + path, { reporter, destination: destinationOf(path), narrow, isAnnounced: !!own });
    if (name === 'lcov') add(runner, { name: 'html', folder, file: join('lcov-report', 'index.html'), root });
  };
  for (const runner of settings.takesRunnerReports ? runners : [])
    for (const report of runner.reports) add(runner, report);
  return [...outputs.values()];
}

export function tellRunners(runners: readonly Runner[], { gates, outputs }: Settings): void {
  const taken = runners.flatMap((runner) => {
    const parts = [
      (runner.choosesFiles || runner.hasSetupFiles) && 'files',
      runnerThresholds([runner], gates).length > 0 && 'thresholds',
      outputs.takesRunnerReports && runner.reports.length > 0 && 'reports',
    ].filter(Boolean);
    return parts.length > 0 ? `${runnerLabel(runner)} (${parts.join(', ')})` : [];
  });
  if (taken.length > 0) say(`using the coverage settings of ${listSome([...new Set(taken)].sort())}`);
  const setAside = thresholdsSetAside(runners, gates);
  const cause = gates.checks === false ? '--no-check-coverage sets' : "dascov's own thresholds set";
  if (setAside.length > 0) say(`${cause} aside the runner's thresholds for ${listSome(setAside)}`);
}

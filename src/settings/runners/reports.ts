/** The reports that a test runner's settings name, and the line that says whose settings were taken. */
import { join, relative, resolve } from 'node:path';
import { listSome } from '../../basics/messages.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { say, warn } from '../../basics/stderr.ts';
import { type Runner, type RunnerReport, reports, runnerLabel } from '../../coverage/runner.ts';
import { totalsOf } from '../../coverage/totals.ts';
import { runnerThresholds } from '../../gate/runner-thresholds.ts';
import { destinationOf, STANDARD_OUTPUT } from '../../report/output/destination.ts';
import type { Report } from '../../report/report.ts';
import { REPORTERS } from '../../report/reporters.ts';
import { reporterCalled } from '../outputs.ts';
import type { Output, OutputSettings, Settings } from '../settings.ts';

/** The runner's part of a report, with paths as the runner would write them. */
function partOf(report: Report, runner: Runner, all: readonly Runner[], root: string): Report {
  const own = report.files.filter(({ path }) => reports(runner, all, resolve(report.root, path)));
  if (own.length === report.files.length && root === report.root) return report;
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

export function runnerOutputs(runners: readonly Runner[], settings: OutputSettings): Output[] {
  const outputs = new Map<string, Output>();
  const add = (runner: Runner, { name, folder, file, root }: RunnerReport): void => {
    const reporter = reporterCalled(name);
    if (!reporter && name !== 'none')
      warn(`dascov has no reporter "${name}", which the settings of ${runner.name} name`);
    // The run prints its table in any case.
    if (!reporter || (reporter === REPORTERS.table && !file)) return;
    const own = file ?? reporter.file;
    const path = own ? relative('.', resolve(settings.folder ?? folder, own)) : STANDARD_OUTPUT;
    // Runners that share a file, or the terminal, get one report of the whole run.
    const isShared = outputs.has(name + path);
    const narrow = isShared ? undefined : (report: Report): Report => partOf(report, runner, runners, root);
    outputs.set(name + path, { reporter, destination: destinationOf(path), narrow, isAnnounced: !!own });
    if (name === 'lcov') add(runner, { name: 'html', folder, file: join('lcov-report', 'index.html'), root });
  };
  for (const runner of settings.takesRunnerReports ? runners : [])
    for (const report of runner.reports) add(runner, report);
  return [...outputs.values()];
}

export function tellRunners(runners: readonly Runner[], { files: { root }, gates, outputs }: Settings): void {
  const taken = runners.flatMap((runner) => {
    const parts = [
      (runner.choosesFiles || runner.hasSetupFiles) && 'files',
      runnerThresholds([runner], root, gates).length > 0 && 'thresholds',
      outputs.takesRunnerReports && runner.reports.length > 0 && 'reports',
    ].filter(Boolean);
    return parts.length > 0 ? `${runnerLabel(runner, root)} (${parts.join(', ')})` : [];
  });
  if (taken.length > 0) say(`using the coverage settings of ${listSome([...new Set(taken)].sort())}`);
}

/** The way that most command lines go: collect coverage, check it, write the reports. */

import { shownCommand } from '../basics/shown-command.ts';
import { warn } from '../basics/stderr.ts';
import { isLoss } from '../problems/problem.ts';
import { checkWritable } from '../report/output/destination.ts';
import { type Progress, withSignalsRelayed } from '../run/process/signals.ts';
import type { Job } from '../settings/job.ts';
import { runnerOutputs, tellRunners } from '../settings/runners/reports.ts';
import type { Settings } from '../settings/settings.ts';
import { planCheck } from './check/check.ts';
import type { Collected } from './collect/collected.ts';
import { planRun } from './collect/live-run.ts';
import { collectStored } from './collect/stored.ts';
import { explain } from './explain/explain.ts';
import { tellingOnError } from './tell-problems.ts';
import { appendingOnly } from './write/append.ts';
import { raiseThresholds } from './write/ratchet.ts';
import { tellFailures, writeReports } from './write/reports.ts';
import { savedRunOfCollected } from './write/saved-run.ts';
import { shownTests } from './write/shown-tests.ts';

/** `incomplete` has no failed gate, but data is missing. `unusable` has a gate on such data, or a report that was not written. */
export type Outcome = 'passed' | 'incomplete' | 'failed' | 'unusable';

async function collect(job: Job, settings: Settings, progress: Progress): Promise<Collected> {
  if ('inputs' in job) return collectStored(job.inputs, settings);
  const run = planRun(job, settings);
  for (const { destination } of settings.outputs.reports) checkWritable(destination);
  const collected = await run(withSignalsRelayed(progress));
  progress.ending = collected.run?.ending;
  return collected;
}

export async function execute(job: Job, settings: Settings, progress: Progress): Promise<Outcome> {
  const check = await planCheck(settings);
  const collected = await collect(job, settings, progress);
  const { options, runners = [], ownCoverage } = collected.run ?? {};
  const { reports, tests, checked } = tellingOnError(collected.problems, () => {
    tellRunners(runners, settings);
    const asked = [...settings.outputs.reports, ...runnerOutputs(runners, settings)];
    const reports = settings.outputs.append && ownCoverage ? appendingOnly(ownCoverage, asked) : asked;
    const tests = reports.some(({ reporter }) => reporter.showsTests) ? shownTests(collected, settings) : undefined;
    const checked = check(collected);
    if (settings.run.verbose) explain(collected, settings);
    return { reports, tests, checked };
  });
  const { report, untrusted, problems } = checked;
  for (const { text } of problems) warn(text);
  const command = options?.commandLine ?? shownCommand(['dascov', 'report', ...('inputs' in job ? job.inputs : [])]);
  const toSavedRun = () => savedRunOfCollected(collected, settings);
  const written = await writeReports({ ...report, tests, command, toSavedRun }, { ...settings.outputs, reports });
  tellFailures(report);
  if (!written || untrusted) return 'unusable';
  if (report.verdicts.some(({ passed }) => !passed)) return 'failed';
  raiseThresholds(collected, checked, settings);
  return problems.some(isLoss) ? 'incomplete' : 'passed';
}

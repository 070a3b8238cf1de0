/** The way that most command lines go: gather coverage, judge it, write the reports. */

import type { ChildProcess } from 'node:child_process';
import { InputError } from '../basics/messages.ts';
import { tell } from '../basics/stderr.ts';
import { STANDARD_INPUT } from '../formats/find.ts';
import { checkWritable, STANDARD_OUTPUT } from '../report/output/destination.ts';
import { realRoot } from '../run/measure.ts';
import { relaySignals } from '../run/process/signals.ts';
import type { Ending } from '../run/process/start.ts';
import type { Job } from '../settings/job.ts';
import { flagOf, OPTION_LIST, type Values } from '../settings/options.ts';
import { checkReplaceable, chooseOutputs, isLcov } from '../settings/outputs.ts';
import { withSettings } from '../settings/own-file.ts';
import { runnerOutputs, tellRunners } from '../settings/runners/reports.ts';
import { planReview } from './check/check.ts';
import { type Gathered, planRun } from './collect/live-run.ts';
import { gatherStored } from './collect/stored.ts';
import { planRatchet } from './write/ratchet.ts';
import { publish, tellFailures } from './write/reports.ts';

const GATE_FAILED = 1;
export const UNUSABLE = 2;

/** What `execute` has learned that outlasts an error. */
export interface Progress {
  ending?: Ending;
  stopRelay?(): void;
}

function checkForm(job: Job, flags: Values): void {
  if (!('inputs' in job) || job.inputs.length === 0) return;
  if (job.kind === 'tracefile' && job.inputs[0] === STANDARD_OUTPUT) {
    throw new InputError('"-" needs a script, as in: dascov - app.js. To read standard input: dascov report -');
  }
  if (flags.diff === STANDARD_INPUT && job.inputs.includes(STANDARD_INPUT)) {
    throw new InputError('standard input can hold the tracefile or the diff, but not both');
  }
  const misplaced = OPTION_LIST.find(([name, { not }]) => not === 'tracefiles' && flags[name as keyof Values]);
  if (misplaced) throw new InputError(`${flagOf(...misplaced)} is for a live run, and does nothing to tracefiles`);
}

/** With `needsWhole`, missing data ends with status 2 even without a gate, as what is written cannot show it. */
export async function execute(job: Job, flags: Values, progress: Progress, needsWhole = false): Promise<number> {
  checkForm(job, flags);
  const root = realRoot(flags.root ?? '.');
  const values = await withSettings(flags, job, root);
  const outputs = chooseOutputs(job, values);
  if (flags.append && !outputs.some(isLcov))
    throw new InputError('--append needs a tracefile to add to, as in: -r lcov=out.lcov');
  if (values.append) for (const { destination } of outputs.filter(isLcov)) checkReplaceable(destination.name);
  // An `all` in the settings is meant for runs: tracefiles may hold one package of many.
  const review = await planReview(values, root, 'inputs' in job && !!flags.all);
  const ratchet = values.ratchet ? planRatchet(flags, root) : undefined;

  let gathered: Gathered;
  if ('inputs' in job) {
    gathered = await gatherStored(
      job.inputs,
      values,
      root,
      outputs.map(({ destination }) => destination.path),
    );
  } else {
    const run = planRun(job, values, root);
    for (const { destination } of outputs) checkWritable(destination);
    let program: ChildProcess | undefined;
    const relay = relaySignals(() => program);
    progress.stopRelay = relay.stop;
    gathered = await run((child) => {
      program = child;
      relay.watch();
    });
    progress.ending = gathered.run?.ending;
  }
  const runners = gathered.run?.options.scope.runners ?? [];
  tellRunners(runners, values, root);
  outputs.push(...runnerOutputs(runners, values));
  const mayHaveTests = flags.index || gathered.run?.options.perTest;
  const tests =
    mayHaveTests && outputs.some(({ reporter }) => reporter.showsTests)
      ? (await import('./write/shown-tests.ts')).shownTests(gathered, values, root, !!flags.index)
      : undefined;
  const reviewed = review(gathered);
  const { report, untrusted, damage } = reviewed;
  tell(reviewed);
  const written = await publish({ ...report, tests }, outputs, values);
  tellFailures(report);
  if (!written || untrusted || (needsWhole && damage.length > 0)) return UNUSABLE;
  if (report.verdicts.some(({ passed }) => !passed)) return GATE_FAILED;
  ratchet?.(gathered, reviewed);
  return 0;
}

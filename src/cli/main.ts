import type { ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { InputError } from '../basics/messages.ts';
import { STANDARD_INPUT } from '../formats/find.ts';
import { inheritance } from '../run/inheritance.ts';
import { realRoot } from '../run/measure.ts';
import { relaySignals } from '../run/signals.ts';
import type { Ending } from '../run/start.ts';
import { type Form, parseArguments } from './arguments.ts';
import { checkReplaceable, checkScriptForm, chooseOutputs, isLcov } from './chosen-reports.ts';
import { checkWritable, print, STANDARD_OUTPUT } from './destination.ts';
import { type Gathered, planRun, readInputs } from './gather.ts';
import { COMPLETION_FLAG, completions, helpText, printCompletionScript } from './help.ts';
import { say, tell } from './messages.ts';
import { flagOf, OPTION_LIST, type Values } from './options.ts';
import { publish, tellFailures } from './publish.ts';
import { planReview } from './review.ts';
import { withSettings } from './settings/own.ts';

const GATE_FAILED = 1;
const UNUSABLE = 2;

type Job = Exclude<Form, { kind: 'none' | 'completion' }>;

/** What `execute` has learned that outlasts an error. */
interface Progress {
  ending?: Ending;
  stopRelay?(): void;
}

/** Runs dascov, and ends as the measured program did if that failed. */
export async function main(args: string[]): Promise<void> {
  // Before the event loop turns, and reads a message that is meant for the program.
  inheritance();
  const progress: Progress = {};
  let status = UNUSABLE;
  try {
    status = await dispatch(args, progress);
  } catch (error) {
    if (error instanceof InputError) say(error.message);
    else
      say('an internal error stopped dascov. Please report it:', String((error as Error).stack ?? error).split('\n'));
  }
  progress.stopRelay?.();
  const { ending } = progress;
  process.exitCode = ending?.signal ? 128 + constants.signals[ending.signal] : ending?.status || status;
  // Node.js gives these two a meaning of its own.
  if (ending?.signal && ending.signal !== 'SIGUSR1' && ending.signal !== 'SIGPIPE') {
    process.once('exit', () => process.kill(process.pid, ending.signal));
  }
}

async function dispatch(args: string[], progress: Progress): Promise<number> {
  if (args[0] === COMPLETION_FLAG) {
    await print(completions(args.slice(1)).map((word) => `${word}\n`));
    return 0;
  }
  const { form, values } = parseArguments(args);
  if (values.help) await print([await helpText()]);
  else if (values.version) await print([`${createRequire(import.meta.url)('../package.json').version}\n`]);
  else if (form.kind === 'completion') await printCompletionScript();
  else if (form.kind === 'none') {
    await print([await helpText()], process.stderr);
    return UNUSABLE;
  } else return execute(form, values, progress);
  return 0;
}

function checkForm(job: Job, flags: Values): void {
  if (job.kind === 'script') checkScriptForm(job);
  if (!('inputs' in job)) return;
  if (job.inputs.length === 0)
    throw new InputError('report needs a tracefile, as in: dascov report coverage/lcov.info');
  if (job.kind === 'tracefile' && job.inputs[0] === STANDARD_OUTPUT) {
    throw new InputError('"-" needs a script, as in: dascov - app.js. To read standard input: dascov report -');
  }
  if (flags.diff === STANDARD_INPUT && job.inputs.includes(STANDARD_INPUT)) {
    throw new InputError('standard input can hold the tracefile or the diff, but not both');
  }
  const misplaced = OPTION_LIST.find(([name, { not }]) => not === 'tracefiles' && flags[name as keyof Values]);
  if (misplaced) throw new InputError(`${flagOf(...misplaced)} is for a live run, and does nothing to tracefiles`);
}

async function execute(job: Job, flags: Values, progress: Progress): Promise<number> {
  checkForm(job, flags);
  const root = realRoot(flags.root ?? '.');
  const values = withSettings(flags, job, root);
  const outputs = chooseOutputs(job, values);
  if (flags.append && !outputs.some(isLcov))
    throw new InputError('--append needs a tracefile to add to, as in: -r lcov=out.lcov');
  if (values.append) for (const { destination } of outputs.filter(isLcov)) checkReplaceable(destination.name);
  const review = await planReview(values, root);

  let gathered: Gathered;
  if ('inputs' in job) {
    gathered = await readInputs(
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
  const { report, untrusted, ...findings } = review(gathered);
  tell(findings);
  const written = await publish(report, outputs, values);
  tellFailures(report);
  return !written || untrusted ? UNUSABLE : report.verdicts.every(({ passed }) => passed) ? 0 : GATE_FAILED;
}

import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { InputError } from '../basics/messages.ts';
import { say } from '../basics/stderr.ts';
import { execute, type Progress, UNUSABLE } from '../pipeline/pipeline.ts';
import { print } from '../report/output/destination.ts';
import { inheritance } from '../run/process/inheritance.ts';
import { checkScriptForm, readCommandLine } from './args/command-line.ts';
import { COMPLETION_FLAG, completions, helpText, printCompletionScript } from './commands/help.ts';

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
  const { form, values } = readCommandLine(args);
  if (values.help) await print([await helpText()]);
  else if (values.version) await print([`${createRequire(import.meta.url)('../package.json').version}\n`]);
  else if (form.kind === 'completion') await printCompletionScript();
  else if (form.kind === 'none') {
    await print([await helpText()], process.stderr);
    return UNUSABLE;
  } else if (form.kind === 'command') return form.command(form.words, values, progress);
  else {
    if (form.kind === 'script') checkScriptForm(form);
    return execute(form, values, progress);
  }
  return 0;
}

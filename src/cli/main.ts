import { constants } from 'node:os';
import { InputError } from '../basics/messages.ts';
import { say } from '../basics/stderr.ts';
import { print } from '../report/output/destination.ts';
import { inheritance } from '../run/process/inheritance.ts';
import type { Progress } from '../run/process/signals.ts';
import { checkJob, readCommandLine } from './args/command-line.ts';
import { EXIT_CODES } from './commands/command.ts';
import { COMPLETION_FLAG, completions } from './commands/completion.ts';
import { overview } from './commands/help.ts';
import { runJob } from './commands/run.ts';
import { COMMANDS } from './commands/table.ts';

/** Runs dascov, and exits as the measured program did if that failed. */
export async function main(args: string[]): Promise<void> {
  // Before the event loop turns, and reads a message that is meant for the program.
  inheritance();
  const progress: Progress = {};
  let code = EXIT_CODES.unusable;
  try {
    code = await dispatch(args, progress);
  } catch (error) {
    if (error instanceof InputError) say(error.message);
    else
      say('an internal error stopped dascov. Please report it:', String((error as Error).stack ?? error).split('\n'));
  }
  progress.stopRelay?.();
  const { ending } = progress;
  process.exitCode = ending?.signal ? 128 + constants.signals[ending.signal] : ending?.status || code;
  // Node.js gives these two a meaning of its own.
  if (ending?.signal && ending.signal !== 'SIGUSR1' && ending.signal !== 'SIGPIPE') {
    process.once('exit', () => process.kill(process.pid, ending.signal));
  }
}

async function dispatch(args: string[], progress: Progress): Promise<number> {
  const names = Object.keys(COMMANDS);
  if (args[0] === COMPLETION_FLAG) {
    await print(completions(args.slice(1), names).map((word) => `${word}\n`));
    return 0;
  }
  const line = readCommandLine(args, names);
  const { command, job, flags } = line;
  if (flags.help && command !== 'help')
    return COMMANDS.help.run({ ...line, words: command ? [command] : [] }, progress);
  if (flags.version) return COMMANDS.version.run(line, progress);
  if (command) return COMMANDS[command].run(line, progress);
  if (job) {
    checkJob(job, flags, names);
    return runJob(job, flags, progress);
  }
  await print([await overview(COMMANDS)], process.stderr);
  return EXIT_CODES.unusable;
}

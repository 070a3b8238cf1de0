import { execute } from '../../pipeline/pipeline.ts';
import type { Progress } from '../../run/process/signals.ts';
import type { Job } from '../../settings/job.ts';
import { loadJobSettings } from '../../settings/load.ts';
import type { Values } from '../../settings/options.ts';
import { testCommand } from '../../settings/package-scripts.ts';
import { type Command, EXIT_CODES } from './command.ts';

export async function runJob(job: Job, flags: Values, progress: Progress): Promise<number> {
  return EXIT_CODES[await execute(job, await loadJobSettings(flags, job), progress)];
}

export const run: Command = {
  usage: '[options] [-- <command>]',
  describe: 'Measure a command, or the test script',
  examples: [
    ['', "Measure package.json's test script"],
    ['--lines 90 -- npx vitest run', 'Fail below 90% of lines'],
    ['--since main --changed 90', 'Gate on patch coverage'],
    ['-r html -- node server.js', 'Write coverage/index.html when it stops'],
  ],
  options: ['exclude', 'include', 'root', 'Measuring', 'builds', 'layouts', 'Reports', 'Gates', 'Changes'],
  run: ({ program, flags }, progress) =>
    runJob({ kind: 'run', command: program.length > 0 ? program : testCommand() }, flags, progress),
};

import type { Command } from './command.ts';
import { runJob } from './run.ts';

export const checkCoverage: Command = {
  usage: '[options]',
  describe: 'Gate the last run, with no report',
  examples: [['--lines 90 --branches 80', 'Exit with code 1 below these']],
  options: ['exclude', 'include', 'root', 'temp-dir', 'Gates', 'Changes'],
  run: ({ words, program, flags }, progress) =>
    runJob(
      { kind: 'report', inputs: [...words, ...program], asPeer: true },
      { silent: true, ...flags, 'check-coverage': true },
      progress,
    ),
};

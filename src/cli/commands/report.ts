import type { Command } from './command.ts';
import { runJob } from './run.ts';

export const report: Command = {
  usage: '[<file>...] [options]',
  describe: 'Merge, report and gate coverage files, or the last run',
  examples: [
    ['-r html', 'Write the last run as a page'],
    ['shards/ --lines 85', 'Merge a folder of coverage files, and gate them'],
    ['lcov.info api/coverage.xml', 'Report several languages together'],
  ],
  options: ['Files', 'all', 'measure', 'src', 'default-excludes', 'temp-dir', 'index', 'Reports', 'Gates', 'Changes'],
  run({ words, program, flags }, progress) {
    const inputs = [...words, ...program];
    return runJob({ kind: 'report', inputs, asPeer: inputs.length === 0 }, flags, progress);
  },
};

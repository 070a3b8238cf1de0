import { InputError } from '../../basics/messages.ts';
import { inputsToMerge } from '../../pipeline/collect/stored.ts';
import { execute } from '../../pipeline/pipeline.ts';
import { print } from '../../report/output/destination.ts';
import type { Job } from '../../settings/job.ts';
import { loadJobSettings } from '../../settings/load.ts';
import { type Command, EXIT_CODES } from './command.ts';

export const merge: Command = {
  usage: '<folder> [<out.json>]',
  describe: 'Merge a folder of coverage files into JSON, as nyc does',
  examples: [['.nyc_output all.json', 'Without a name, it writes coverage.json']],
  options: ['Files'],
  async run({ words, program, flags }, progress) {
    const [folder, output = 'coverage.json', ...more] = [...words, ...program];
    if (folder === undefined || more.length > 0)
      throw new InputError('merge takes a folder and a file, as in: dascov merge .nyc_output coverage.json');
    const job: Job = { kind: 'report', inputs: inputsToMerge(folder, output), asPeer: true };
    const own = { reporter: [`json=${output}`], silent: false, 'check-coverage': false };
    const outcome = await execute(job, await loadJobSettings({ ...flags, ...own }, job), progress);
    // The file cannot show that data is missing.
    if (outcome !== 'passed') return EXIT_CODES[outcome === 'incomplete' ? 'unusable' : outcome];
    await print(
      [`coverage files in ${folder} merged into ${output}\n`],
      output === '-' ? process.stderr : process.stdout,
    );
    return 0;
  },
};

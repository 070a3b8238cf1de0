import { relative } from 'node:path';
import { InputError, printable } from '../../basics/messages.ts';
import { tidyPath } from '../../basics/paths.ts';
import { say } from '../../basics/stderr.ts';
import { findAffected, startAffected } from '../../pipeline/affected.ts';
import { print } from '../../report/output/destination.ts';
import { loadSettings } from '../../settings/load.ts';
import type { Command } from './command.ts';

export const affected: Command = {
  usage: '--since <ref> [-- <command>]',
  describe: 'Run or list the test files that a change can affect',
  examples: [
    ['--since main -- npm test', 'Run them. It needs the index of `run --per-test`'],
    ['--since main', 'List them'],
  ],
  options: ['since', 'index', 'exclude', 'root', 'report-dir'],
  async run({ words, program, flags }, progress) {
    const settings = await loadSettings(flags, 'report');
    const { since } = settings.gates;
    if (words.length > 0 || !since)
      throw new InputError('affected takes a ref, as in: dascov affected --since main -- npm test');
    const selected = findAffected(since, flags.exclude ?? [], settings);
    for (const reason of selected.reasons) say(reason);
    if (program.length === 0)
      await print(selected.files.map((file) => `${printable(tidyPath(relative('.', file)))}\n`));
    else if (selected.files.length > 0) await startAffected(program, selected, progress);
    return 0;
  },
};

import { createRequire } from 'node:module';
import { print } from '../../report/output/destination.ts';
import type { Command } from './command.ts';

export const version: Command = {
  usage: '',
  describe: 'Show the version',
  examples: [],
  options: [],
  async run() {
    await print([`${createRequire(import.meta.url)('../package.json').version}\n`]);
    return 0;
  },
};

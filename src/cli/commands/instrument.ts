import { InputError } from '../../basics/messages.ts';
import { instrumentFolder } from '../../pipeline/instrument-folder.ts';
import { loadSettings } from '../../settings/load.ts';
import { type Command, EXIT_CODES } from './command.ts';

export const instrument: Command = {
  usage: '<from> --to <dir>',
  describe: 'Copy a folder with its scripts instrumented, for a browser',
  examples: [['public --to measured', 'Then serve measured/ to your tests']],
  options: ['to', 'istanbul', 'exclude', 'include', 'root', 'default-excludes', 'engine', 'measure'],
  async run({ words, program, flags }) {
    const given = [...words, ...program, ...(flags.to ? [flags.to] : [])];
    if (given.length !== 2)
      throw new InputError('instrument takes two folders, as in: dascov instrument public --to measured');
    return instrumentFolder(given, await loadSettings(flags, 'run')) ? 0 : EXIT_CODES.unusable;
  },
};

import { REPORTERS } from '../../report/reporters.ts';
import { findOption, flagOf, OPTION_LIST } from '../../settings/options.ts';
import { loadYargs } from '../args/yargs.ts';
import type { Command } from './command.ts';

/** The script calls dascov with this. */
export const COMPLETION_FLAG = '--get-yargs-completions';

export const completion: Command = {
  usage: '',
  describe: 'Print a completion script for bash or zsh',
  examples: [['>> ~/.bashrc', 'The script suits the shell in $SHELL']],
  options: [],
  async run() {
    (await loadYargs()).showCompletionScript();
    return 0;
  },
};

/** What may follow the words typed so far. With nothing offered, the shell completes file names. */
export function completions(words: readonly string[], commands: readonly string[]): string[] {
  const [current = '', previous = ''] = words.toReversed();
  if (words.slice(0, -1).includes('--')) return [];
  let offered: readonly string[];
  if (previous === '-r' || previous === '--reporter') offered = Object.keys(REPORTERS);
  else if (current.startsWith('-')) offered = OPTION_LIST.map((entry) => flagOf(...entry));
  else if (words.length <= 2) offered = commands;
  else offered = findOption(previous.slice(2))?.choices ?? [];
  return offered.filter((word) => word.startsWith(current));
}

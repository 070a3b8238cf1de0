import { InputError } from '../../basics/messages.ts';
import { print } from '../../report/output/destination.ts';
import { REPORTERS } from '../../report/reporters.ts';
import { didYouMean } from '../../settings/option-values.ts';
import { flagOf, OPTION_LIST } from '../../settings/options.ts';
import { loadYargs } from '../args/yargs.ts';
import type { Command } from './command.ts';

const FIRST_LINES = `Code coverage for JavaScript and TypeScript, and one gate for any language's coverage files.

  dascov run                           Measure your test script
  dascov run --lines 90 -r html        Fail below 90% of lines, and write coverage/index.html
  dascov report lcov.info --lines 90   Gate a coverage file that another tool wrote`;

const LAST_LINES = `Without a command word:
  dascov [options] mocha               Run a program with the flags and settings of nyc or c8
  dascov - app.js [args]               Run a script, then print a summary
  dascov out.lcov app.js [args]        Run a script, then write LCOV
  dascov lcov.info                     Print the summary of a coverage file

Exit code: the program's own if it failed; else 2 for bad input or missing data, 1 for a failed gate.
For examples and options: dascov help <command>`;

export async function overview(commands: Record<string, Command>): Promise<string> {
  const yargs = (await loadYargs()).usage('');
  for (const [name, { describe }] of Object.entries(commands)) yargs.command(name, describe);
  return `${FIRST_LINES}\n\n${(await yargs.getHelp()).trim()}\n\n${LAST_LINES}\n`;
}

async function helpOf(name: string, { usage, describe, examples, options }: Command): Promise<string> {
  const shown = OPTION_LIST.filter(([key, { group }]) => options.some((each) => each === key || each === group));
  const yargs = await loadYargs();
  for (const [key, option] of shown) {
    const label = flagOf(key, option).slice(2) + (option.value ? ` <${option.value}>` : '');
    // yargs takes a name of digits alone for a short option.
    const { alias, describe, group } = option;
    yargs.option(/^\d+$/.test(label) ? `${label} ` : label, {
      alias,
      describe,
      group: shown.length > 9 ? `${group}:` : undefined,
    });
  }
  if (options.includes('Reports')) yargs.epilogue(`Reporters: ${Object.keys(REPORTERS).join(', ')}`);
  // yargs would put the examples last, below a screen of options.
  const top = (await loadYargs())
    .usage(`$0 ${name} ${usage}\n\n${describe}.`)
    .example(examples.map(([line, meaning]) => [`$0 ${name} ${line}`, meaning]));
  return `${[await top.getHelp(), await yargs.usage('').getHelp()]
    .map((text) => text.trim())
    .join('\n\n')
    .trim()}\n`;
}

/** `commands` is the table that this command is in too. */
export function helpCommand(commands: () => Record<string, Command>): Command {
  return {
    usage: '[<command>]',
    describe: 'Show the examples and options of a command',
    examples: [],
    options: [],
    async run({ words: [name] }) {
      const names = Object.keys(commands());
      if (name && !names.includes(name))
        throw new InputError(`unknown command "${name}". ${didYouMean(name, names, 'See dascov help')}`);
      await print([await (name ? helpOf(name, commands()[name]) : overview(commands()))]);
      return 0;
    },
  };
}

/** Help and shell completion, the two jobs that are worth loading yargs for. */
import { createRequire } from 'node:module';
import type { Argv } from 'yargs';
import { REPORTERS } from '../../report/reporters.ts';
import { findOption, flagOf, OPTION_LIST } from '../../settings/options.ts';
import { COMMAND_WORDS } from './table.ts';

export const COMPLETION_FLAG = '--get-yargs-completions';

const INTRODUCTION = `Code coverage for Node.js, Jest, Vitest and browsers, and one gate for tracefiles of any language.

Examples:
  dascov - app.js --port 80             run a script, then print the summary
  dascov out.lcov app.js --port 80      run a script, then write LCOV
  dascov out.lcov --exclude tests/      print the summary of a tracefile
  dascov run --lines 90 -- npm test     measure any command, and gate on it
  dascov report shards/ -r html         merge tracefiles into one page

Usage:
  dascov [options] - <script> [args...]
  dascov [options] <out.lcov> <script> [args...]
  dascov <file.lcov> [options]
  dascov run [options] -- <command> [args...]
  dascov [options] <command> [args...]  the same, as with nyc or c8
  dascov report <file, folder, glob or ->... [options]
  dascov report [options]               report the last run
  dascov check-coverage [options]       gate the last run
  dascov merge <folder> <out.json>      merge tracefiles into one JSON file
  dascov who <file>:<line>              name the tests that ran the line
  dascov affected --since <ref>         name the test files that a change can affect
  dascov instrument <from> <to>         copy a folder, with counters, for a browser
  dascov completion                     print a script for bash or zsh`;

const EPILOGUE = `Reporters: ${Object.keys(REPORTERS).join(', ')}

The flags of nyc and c8 are taken too: see docs/migrating.md.

Exit status: the program's own if it is not 0; else 2 for wrong usage or unusable input; else 1 for a failed gate.`;

async function loadYargs(): Promise<Argv> {
  // Under Plug'n'Play, an older Node.js cannot `require` an ES module that imports another.
  if (process.versions.pnp) return (await import('yargs')).default([]);
  return createRequire(import.meta.url)('yargs')([]);
}

export async function helpText(): Promise<string> {
  const parser = (await loadYargs())
    .scriptName('dascov')
    .locale('en')
    .help(false)
    .version(false)
    .usage('')
    .epilogue(EPILOGUE);
  for (const [name, option] of OPTION_LIST) {
    const { alias, describe, group, value } = option;
    const label = flagOf(name, option).slice(2) + (value ? ` <${value}>` : '');
    // yargs takes a name of digits alone for a short option.
    parser.option(/^\d+$/.test(label) ? `${label} ` : label, { alias, describe, group: `${group}:` });
  }
  const options = await parser.wrap(Math.min(process.stdout.columns || 100, 100)).getHelp();
  // yargs would take the indentation out of the introduction.
  return `${INTRODUCTION}\n\n${options.trim()}\n`;
}

export async function printCompletionScript(): Promise<void> {
  (await loadYargs()).scriptName('dascov').showCompletionScript();
}

/** What may follow the words typed so far. With nothing offered, the shell completes file names. */
export function completions(words: readonly string[]): string[] {
  const [current = '', previous = ''] = words.toReversed();
  if (words.slice(0, -1).includes('--')) return [];
  let offered: readonly string[] = [];
  if (previous === '-r' || previous === '--reporter') offered = Object.keys(REPORTERS);
  else if (current.startsWith('-')) offered = OPTION_LIST.map((entry) => flagOf(...entry));
  else if (words.length <= 2) offered = COMMAND_WORDS;
  else offered = findOption(previous.slice(2))?.choices ?? [];
  return offered.filter((word) => word.startsWith(current));
}

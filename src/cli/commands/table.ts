/** The command words beside `run`, `report` and `completion`. Each applies only to a line that no short form takes. */

import type { Progress } from '../../pipeline/pipeline.ts';
import type { Values } from '../../settings/options.ts';
import { affected } from './affected.ts';
import { checkCoverage } from './check-coverage.ts';
import { instrument } from './instrument.ts';
import { merge } from './merge.ts';
import { who } from './who.ts';

/** Gets the words after its own, and returns the exit status. */
export type Command = (words: string[], flags: Values, progress: Progress) => Promise<number>;

const COMMANDS: Record<string, Command> = { 'check-coverage': checkCoverage, merge, who, affected, instrument };

export const COMMAND_WORDS = ['run', 'report', ...Object.keys(COMMANDS), 'completion'];

export function findCommand(word: string): Command | undefined {
  return Object.hasOwn(COMMANDS, word) ? COMMANDS[word] : undefined;
}

import { affected } from './affected.ts';
import { checkCoverage } from './check-coverage.ts';
import type { Command } from './command.ts';
import { completion } from './completion.ts';
import { helpCommand } from './help.ts';
import { instrument } from './instrument.ts';
import { merge } from './merge.ts';
import { report } from './report.ts';
import { run } from './run.ts';
import { version } from './version.ts';
import { who } from './who.ts';

export const COMMANDS: Record<string, Command> = {
  run,
  report,
  'check-coverage': checkCoverage,
  merge,
  affected,
  who,
  instrument,
  completion,
  help: helpCommand(() => COMMANDS),
  version,
};

import type { Outcome } from '../../pipeline/pipeline.ts';
import type { Progress } from '../../run/process/signals.ts';
import type { OPTIONS, Option, Values } from '../../settings/options.ts';

export const EXIT_CODES: Record<Outcome, number> = { passed: 0, incomplete: 0, failed: 1, unusable: 2 };

export interface Line {
  /** The words after the command's own. */
  words: string[];
  /** Those after `--`, or the program of `run`. */
  program: string[];
  flags: Values;
}

export interface Command {
  /** What follows its word. */
  usage: string;
  describe: string;
  examples: [line: string, meaning: string][];
  /** The options that its help shows, by name or by group. */
  options: (Option['group'] | `${keyof typeof OPTIONS}`)[];
  /** Returns the exit code. */
  run(line: Line, progress: Progress): Promise<number>;
}

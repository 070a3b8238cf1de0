import type { ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { InputError } from '../basics/messages.ts';
import { isBelow } from '../basics/paths.ts';
import { realPath } from '../basics/spelling.ts';
import type { Coverage } from '../coverage/model.ts';
import type { Recording } from '../coverage/recording.ts';
import type { Problem } from '../problems/problem.ts';
import type { RunSettings } from '../runtime/run-settings.ts';
import { trimCache } from './cache-folder.ts';
import { addAllUnloaded, type Search } from './collect/all-files.ts';
import type { Gathered } from './collect/collect.ts';
import { collect } from './collect/collect.ts';
import type { Copies } from './collect/copies.ts';
import { damagedFiles } from './collect/damaged-files.ts';
import { recordTests } from './per-test/record.ts';
import { closeRun, openRun, type RunOptions } from './process/open-run.ts';
import { type Command, type Ending, start } from './process/start.ts';
import { inSpareTime, scriptToFollow, warmCache } from './process/warm-cache.ts';

export interface MeasureOptions extends RunOptions {
  /** Add the source files that never loaded. */
  all?: Search;
  /** Called while the program starts, which is the time for other slow work. */
  onStart?(child: ChildProcess, folder: string): void;
}

export interface Measured extends Omit<Gathered, 'copies'> {
  ending: Ending;
  /** With `perTest`. */
  recording?: Recording;
}

function recordingOf(
  run: RunSettings,
  coverage: Coverage,
  copies: Copies,
  ending: Ending,
  problems: Problem[],
): Recording | undefined {
  try {
    return recordTests(run, coverage, copies, ending.status === 0);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    problems.push(damagedFiles(run.folder, ['the log of which test ran which code']));
    return undefined;
  }
}

/** All that a run has counted so far. It has an `ending` once it is over. */
export function gather(settings: RunSettings, options: MeasureOptions, ending?: Ending): Omit<Measured, 'ending'> {
  const { copies, ...gathered } = collect(settings);
  const { coverage, scope, problems } = gathered;
  const recording = ending && options.perTest ? recordingOf(settings, coverage, copies, ending, problems) : undefined;
  if (options.all) addAllUnloaded(coverage, options.all, { ...options, scope }, problems);
  return { ...gathered, recording };
}

export async function measure(command: Command, options: MeasureOptions): Promise<Measured> {
  const began = Date.now();
  const settings = openRun(options);
  try {
    const script = scriptToFollow(command, settings);
    const { child, ended } = start(command, settings);
    options.onStart?.(child, settings.folder);
    const stopWarming = script ? inSpareTime(warmCache(script, settings)) : undefined;
    const ending = await ended.finally(stopWarming);
    const gathered = gather(settings, options, ending);
    // File times can lag the clock a little.
    trimCache(settings.cache, began - 100);
    return { ...gathered, ending };
  } finally {
    closeRun(settings);
  }
}

/** The command that runs a script, and the script's folder if the root does not hold it. */
export function scriptCommand(
  script: string,
  args: readonly string[],
  { root, main }: { root: string; main: boolean },
): { command: Command; scriptFolder?: string } {
  let file: string;
  try {
    // As for `node app` and `node .`
    file = realPath(createRequire(import.meta.url).resolve(resolve(script)));
  } catch {
    throw new InputError(
      existsSync(script) ? `${script} is a folder, not a script` : `cannot find the script ${script}`,
    );
  }
  return {
    command: { file: process.execPath, args: [resolve(script), ...args], entry: main ? file : undefined },
    scriptFolder: isBelow(root, file) ? undefined : dirname(file),
  };
}

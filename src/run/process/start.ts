import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { existsSync, readBytes } from '../../basics/disk.ts';
import { errorCode, InputError, reasonOf } from '../../basics/messages.ts';
import { findProgram } from '../../basics/programs.ts';
import { IS_WINDOWS } from '../../basics/windows.ts';
import { measuredEnvironment, quoted } from '../../runtime/process/environment.ts';
import { measuredArguments } from '../../runtime/process/shell-arguments.ts';
import { taskRunnerVariables } from '../../runtime/process/task-runners.ts';
import { copyOfBatch } from '../../runtime/process/windows-shells.ts';
import { ENTRY_VARIABLE, RUNNER_VARIABLE, type RunSettings, SETTINGS_VARIABLE } from '../../runtime/run-settings.ts';
import { ORIGIN_VARIABLE } from '../../runtime/tests/log.ts';
import { inheritance } from './inheritance.ts';

export interface Command {
  file: string;
  args: string[];
  /** The real path of the script whose `main` is to be called. */
  entry?: string;
  /** The paths of modules that each process loads first. */
  preloads?: string[];
}

/** How a program ended. */
export type Ending = { status: number; signal: null } | { status: null; signal: NodeJS.Signals };

/** Starts the command on dascov's own standard streams. It has ended when it exits, whatever it leaves running. */
export function start(
  { file, args, entry, preloads = [] }: Command,
  settings: RunSettings,
): { child: ChildProcess; ended: Promise<Ending> } {
  // An outer run's settings would keep the command in that run.
  const inherited = {
    ...process.env,
    ...taskRunnerVariables(settings),
    [SETTINGS_VARIABLE]: undefined,
    [ORIGIN_VARIABLE]: undefined,
    [RUNNER_VARIABLE]: undefined,
    [ENTRY_VARIABLE]: entry,
  };
  const options = [process.env.NODE_OPTIONS ?? [], preloads.map((preload) => `--require ${quoted(preload)}`)].flat();
  if (preloads.length > 0) Object.assign(inherited, { NODE_OPTIONS: options.join(' ') });
  const words = measuredArguments(file, args, {}, settings);
  const found = IS_WINDOWS ? findProgram(file) : undefined;
  const copy = found && copyOfBatch(found, '.', settings);
  const program = copy ? join(settings.folder, copy) : (found ?? file);
  return startPlain(
    { file: program, args: words },
    measuredEnvironment(inherited, settings, { command: [program, ...words] }),
  );
}

/** On Windows, `npm` and its like are batch files, which need a shell and its quoting. That shell would open any file. */
function spawnOnWindows(file: string, args: string[], options: SpawnOptions): ChildProcess {
  const isBuiltIn = /^(?:call|copy|del|dir|echo|exit|start|type)$/i.test(file);
  const program = findProgram(file) ?? ((isBuiltIn || readBytes(file)?.indexOf('#!') === 0) && file);
  if (!program) throw Object.assign(new Error(file), { code: existsSync(file) ? 'EACCES' : 'ENOENT' });
  const crossSpawn: typeof spawn = createRequire(import.meta.url)('cross-spawn');
  return crossSpawn(program, args, options);
}

/** The same, unmeasured. */
export function startPlain(
  { file, args }: Command,
  env: NodeJS.ProcessEnv,
): { child: ChildProcess; ended: Promise<Ending> } {
  const launch: typeof spawnOnWindows = IS_WINDOWS ? spawnOnWindows : spawn;
  const refusal = (error: unknown): InputError => {
    const reasons: Record<string, string> = { ENOENT: 'no such command', EACCES: 'it is not executable' };
    const reason = reasons[errorCode(error) ?? ''] ?? reasonOf(error);
    const hint = /\.[cm]?[jt]sx?$/.test(file)
      ? `. For a script, use: dascov run -- node ${file}`
      : /\s/.test(file)
        ? '. Give the command and its arguments as separate words'
        : '';
    return new InputError(`cannot run ${file}: ${reason}${hint}`);
  };
  const passed = inheritance();
  try {
    const child = launch(file, args, { env: { ...env, ...passed.variables }, stdio: passed.stdio });
    passed.release();
    const ended = new Promise<Ending>((resolve, reject) => {
      child.on('error', (error) => reject(refusal(error)));
      child.on('exit', (status, signal) =>
        resolve(signal ? { status: null, signal } : { status: status ?? 1, signal }),
      );
    });
    return { child, ended };
  } catch (error) {
    throw refusal(error);
  }
}

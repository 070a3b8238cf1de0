/** The environment that makes a new process or thread part of the run. */

import { basename, dirname, sep } from 'node:path';
import { IS_WINDOWS } from '../../basics/windows.ts';
import { RUNNER_VARIABLE, type RunSettings, SETTINGS_VARIABLE } from '../run-settings.ts';
import { bunOptions, withoutOurOptions } from './bun-options.ts';
import { DENO_OBSTACLE, isOnPath, startsDeno } from './deno.ts';
import { withLaunchers, withoutLaunchers } from './launcher-path.ts';
import { changesUser, mayRunJavaScript, USER_OBSTACLE } from './other-user.ts';
import { forbidsPreload, nodeCommandIn } from './permission.ts';
import { ownerOfRun } from './run-owner.ts';
import { beforePrinting } from './shell-line.ts';
import { flagThatReplays } from './task-runners.ts';
import { PERMISSION_OBSTACLE, reportUnmeasured } from './unmeasured.ts';
import { commandsOfWindowsShell, replacerOfOptions, SHELL_OBSTACLE, shellVariables } from './windows-shells.ts';

export type Environment = Record<string, string | undefined>;

/** A process that is about to start. */
export interface Start {
  /** The program and its arguments. */
  command: readonly string[];
  folder?: unknown;
  uid?: unknown;
}

export function quoted(path: string): string {
  return `"${path.replace(/["\\]/g, '\\$&')}"`;
}

export function preloadOption({ preload, pnp, folder }: RunSettings): string {
  const path = [dirname(preload), `dascov-run-${Buffer.from(folder).toString('hex')}`, '..', basename(preload)].join(
    sep,
  );
  // With `=`: Yarn cuts `--require …/.pnp.cjs` out of the options that it passes on, and Next.js 15 joins two `--require …`.
  return `${pnp ? `--require=${quoted(pnp)} ` : ''}--require=${quoted(path)}`;
}

/** The variables for a thread, or with `start` for a process. The environment of a run inside this one is left alone. */
export function measuredEnvironment(environment: Environment, settings: RunSettings, start?: Start): Environment {
  const own = JSON.stringify(settings);
  const measured = copyOf(environment);
  if ((measured[SETTINGS_VARIABLE] || own) !== own) return measured;
  if (ownerOfRun(settings.folder) !== 'this user') return leaveRun(measured, settings);

  measured[SETTINGS_VARIABLE] = own;
  if (process.env[RUNNER_VARIABLE]) measured[RUNNER_VARIABLE] = process.env[RUNNER_VARIABLE];
  const option = preloadOption(settings);
  const theirs = String(measured.NODE_OPTIONS ?? '');
  if (!theirs.includes(option)) measured.NODE_OPTIONS = theirs ? `${option} ${theirs}` : option;
  return start ? prepareProcess(measured, settings, start) : measured;
}

function copyOf(environment: Environment): Environment {
  const copy: Environment = {};
  // Node.js passes inherited variables on too.
  for (const name in environment) {
    // Windows takes a name in any case, and of two spellings Node.js passes on the one in capitals.
    const key = IS_WINDOWS && /^(?:node_options|bun_options|path)$/i.test(name) ? name.toUpperCase() : name;
    copy[key] = environment[key] ?? environment[name];
  }
  return copy;
}

function prepareProcess(measured: Environment, settings: RunSettings, start: Start): Environment {
  const { command, uid } = start;
  const folder = typeof start.folder === 'string' ? start.folder : '.';
  if ((typeof uid === 'number' && uid !== process.geteuid?.()) || changesUser(command)) {
    if (mayRunJavaScript(command, folder, settings)) reportUnmeasured(settings, command, USER_OBSTACLE);
    return leaveRun(measured, settings);
  }

  // Windows has no launchers to see what a shell starts, so there its line has to tell.
  const inLine = commandsOfWindowsShell(command);
  const commands = inLine ?? [command];
  for (const words of commands) nameIfUnmeasurable(words, measured, settings);
  if (beforePrinting(command).length > 0 && !inLine) nameIfCached(command, settings);
  if (mayStartBun(command, measured))
    measured.BUN_OPTIONS = bunOptions(measured.BUN_OPTIONS ?? '', commands, folder, settings);

  if (inLine) {
    Object.assign(measured, shellVariables(preloadOption(settings), settings));
    const replacer = replacerOfOptions(command.join(' '), folder, settings);
    if (replacer) reportUnmeasured(settings, replacer.split(' '), SHELL_OBSTACLE);
  } else if (measured.PATH) measured.PATH = withLaunchers(String(measured.PATH), command, settings);
  return measured;
}

function nameIfUnmeasurable(command: readonly string[], measured: Environment, settings: RunSettings): void {
  if (startsDeno(command)) reportUnmeasured(settings, ['deno'], DENO_OBSTACLE);
  const node = nodeCommandIn(command);
  if (!forbidsPreload(node?.slice(1) ?? [], String(measured.NODE_OPTIONS ?? ''))) return;
  dropPreload(measured, settings);
  if (node || IS_WINDOWS) reportUnmeasured(settings, node ? ['node', ...node.slice(1)] : command, PERMISSION_OBSTACLE);
}

function nameIfCached(command: readonly string[], settings: RunSettings): void {
  const flag = flagThatReplays(command);
  if (flag) reportUnmeasured(settings, ['a cached task'], `with ${flag}, Turborepo may replay it. Drop that flag`);
}

/** Any program that was compiled with Bun reads BUN_OPTIONS too, so it is set only where Bun may be about. */
function mayStartBun(command: readonly string[], { BUN_OPTIONS, PATH }: Environment): boolean {
  return (
    !!(process.versions.bun || BUN_OPTIONS) || /\bbunx?\b| --run\b/.test(command.join(' ')) || isOnPath('bun', PATH)
  );
}

function setOrDelete(environment: Environment, name: string, value: string): void {
  if (value) environment[name] = value;
  else delete environment[name];
}

function dropPreload(environment: Environment, settings: RunSettings): void {
  const theirs = String(environment.NODE_OPTIONS ?? '').replace(preloadOption(settings), '');
  setOrDelete(environment, 'NODE_OPTIONS', theirs.trim());
}

/** Takes out all that would bring a process into the run. */
function leaveRun(environment: Environment, settings: RunSettings): Environment {
  delete environment[SETTINGS_VARIABLE];
  delete environment[RUNNER_VARIABLE];
  dropPreload(environment, settings);
  setOrDelete(environment, 'BUN_OPTIONS', withoutOurOptions(String(environment.BUN_OPTIONS ?? ''), settings));
  if (environment.PATH) environment.PATH = withoutLaunchers(String(environment.PATH));
  return environment;
}

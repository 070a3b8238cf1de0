/** The environment that makes a new process or thread part of the run. */

import { basename, delimiter, dirname, join, sep } from 'node:path';
import { IS_WINDOWS } from '../../basics/windows.ts';
import { type RunSettings, SETTINGS_VARIABLE } from '../run-settings.ts';
import { bunOptions, isBun } from './bun-options.ts';
import { DENO_OBSTACLE, isOnPath, startsDeno } from './deno.ts';
import { commandsOf, forbidsPreload } from './permission.ts';
import { flagThatReplays } from './task-runners.ts';
import { PERMISSION_OBSTACLE, reportUnmeasured } from './unmeasured.ts';
import { replacerOfOptions, SHELL_OBSTACLE, shellVariables } from './windows-shells.ts';

export type Environment = Record<string, string | undefined>;

/** Programs that can start Node.js with other variables than they were given: `NODE_OPTIONS=… node`. */
const SHELLS = /^(?:(?:(?:ba|da|z|a|k)?sh|env|g?make|cmd|powershell|pwsh)(?:\.exe)?|.*\.(?:(?:ba)?sh|bat|cmd))$/i;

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

/** The folder of a `deno` command that tells the run, and then starts the real one. */
export function denoFolder({ folder }: RunSettings): string {
  return join(folder, 'bin-deno');
}

/** Tells the run of what a command will do unmeasured, and prepares its environment to tell of more. */
function watchCommand(
  command: readonly string[],
  isShell: boolean,
  measured: Environment,
  settings: RunSettings,
  folder: string,
): void {
  const commands = [command, ...(isShell ? command.slice(1).flatMap(commandsOf) : [])];
  // A shell finds `deno` in our folder, which shows whether it really starts.
  const deno = commands.find((words, at) => (at === 0 || words[0] !== 'deno') && startsDeno(words));
  if (deno) reportUnmeasured(settings, ['deno'], DENO_OBSTACLE);
  const flag = commands.map(flagThatReplays).find(Boolean);
  if (flag) reportUnmeasured(settings, ['a cached task'], `with ${flag}, Turborepo may replay it. Drop that flag`);
  const path = measured.PATH;
  if (!IS_WINDOWS && isShell && !path?.includes(denoFolder(settings)) && isOnPath('deno', path))
    measured.PATH = denoFolder(settings) + delimiter + path;
  // Any program that was compiled with Bun reads the variable too, so it is set only where Bun is about.
  if (process.versions.bun || measured.BUN_OPTIONS || commands.some(([name]) => isBun(name)) || isOnPath('bun', path))
    measured.BUN_OPTIONS = bunOptions(
      measured.BUN_OPTIONS ?? '',
      commands.slice(isShell ? 1 : 0).filter(([name]) => name[0] !== '-'),
      folder,
      settings,
    );
}

/** The folder of a `node` command that puts the variables back, and then starts the real one. */
export function launcherFolder({ folder }: RunSettings): string {
  return join(folder, 'bin');
}

/** `command` holds the words of what will be started, if it is a process. The environment of a run inside this one is left alone. */
export function measuredEnvironment(
  environment: Environment,
  settings: RunSettings,
  command?: readonly string[],
  folder = '.',
): Environment {
  const own = JSON.stringify(settings);
  const measured: Environment = {};
  // Node.js passes inherited variables on too.
  for (const name in environment) {
    // Windows takes a name in any case, and of two spellings Node.js passes on the one in capitals.
    const key = IS_WINDOWS && /^(?:node_options|bun_options|path)$/i.test(name) ? name.toUpperCase() : name;
    measured[key] = environment[key] ?? environment[name];
  }
  const isOurs = (measured[SETTINGS_VARIABLE] || own) === own;
  if (!isOurs) return measured;
  measured[SETTINGS_VARIABLE] = own;

  const option = preloadOption(settings);
  const theirs = String(measured.NODE_OPTIONS ?? '');
  const isShell = command !== undefined && SHELLS.test(basename(command[0]));
  if (command && forbidsPreload(command, theirs, isShell)) {
    measured.NODE_OPTIONS = theirs.replace(option, '').trim();
    if (!measured.NODE_OPTIONS) delete measured.NODE_OPTIONS;
    reportUnmeasured(settings, [basename(command[0]), ...command.slice(1)], PERMISSION_OBSTACLE);
  } else if (!theirs.includes(option)) measured.NODE_OPTIONS = theirs ? `${option} ${theirs}` : option;

  if (command) watchCommand(command, isShell, measured, settings, folder);
  const launchers = launcherFolder(settings) + delimiter;
  if (isShell && IS_WINDOWS) {
    Object.assign(measured, shellVariables(option, settings));
    const replacer = replacerOfOptions(command.join(' '), folder, settings);
    if (replacer) reportUnmeasured(settings, [replacer], SHELL_OBSTACLE);
  } else if (isShell && measured.PATH && !String(measured.PATH).startsWith(launchers))
    measured.PATH = launchers + measured.PATH;
  return measured;
}

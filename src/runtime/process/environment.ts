/** The environment that makes a new process or thread part of the run. */
import { basename, delimiter, join } from 'node:path';
import { type RunSettings, SETTINGS_VARIABLE } from '../run-settings.ts';
import { forbidsPreload } from './permission.ts';
import { PERMISSION_OBSTACLE, reportUnmeasured } from './unmeasured.ts';

export type Environment = Record<string, string | undefined>;

/** Programs that can start Node.js with other variables than they were given: `NODE_OPTIONS=… node`. */
const SHELLS = /^(?:(?:ba|da|z|a|k)?sh|env|g?make|.*\.(?:ba)?sh)$/;

const HAS_SHELLS = process.platform !== 'win32';

export function preloadOption({ preload, pnp }: RunSettings): string {
  const quoted = (path: string): string => `"${path.replace(/["\\]/g, '\\$&')}"`;
  // With `=`, because Yarn cuts `--require …/.pnp.cjs` out of the options that it passes on.
  return `${pnp ? `--require=${quoted(pnp)} ` : ''}--require ${quoted(preload)}`;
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
): Environment {
  const own = JSON.stringify(settings);
  const measured: Environment = {};
  // Node.js passes inherited variables on too.
  for (const name in environment) measured[name] = environment[name];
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

  const launchers = launcherFolder(settings) + delimiter;
  if (HAS_SHELLS && isShell && measured.PATH && !String(measured.PATH).startsWith(launchers))
    measured.PATH = launchers + measured.PATH;
  return measured;
}

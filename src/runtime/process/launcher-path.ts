/**
 * Puts the launchers on a PATH. A launcher has the name of a real program, puts the run's variables back, and starts
 * that program: see bin/launcher.sh, which repeats the names that are given here.
 */
import { basename } from 'node:path';
import { existsSync } from '../../basics/disk.ts';
import { IS_WINDOWS } from '../../basics/windows.ts';
import type { RunSettings } from '../run-settings.ts';
import { ownerOfRun } from './run-owner.ts';

const { readlinkSync } = process.getBuiltinModule('node:fs');

/**
 * The folders of launchers, with the programs that each stands for. A folder is on a PATH only where its first program
 * is too, so that `command -v bun` still tells whether Bun is installed.
 */
export const LAUNCHERS = {
  node: ['node'],
  bun: ['bun'],
  deno: ['deno'],
  // A package manager that starts its shell natively puts node_modules/.bin first. These put the others before it.
  system: ['sh', 'bash', 'env', 'su', 'sudo', 'runuser', 'setpriv'],
};

/** Part of the name of the folder that holds those folders, whichever version of dascov made it. */
export const LAUNCHERS_NAME = 'dascov-launchers-';
/** A link to that folder, in the run's folder. */
export const LAUNCHERS_LINK = 'launchers';
/** The launcher that is given the run's folder and its program as arguments. */
export const ANY_PROGRAM = 'start';
/**
 * With the run's folder after it, the last entry of the PATH. It tells a launcher its run when all other variables
 * are gone, and only root could make a folder of that name.
 */
export const RUN_ENTRY = '/dev/dascov-run';

const launchersByRun = new Map<string, string>();

function launchersOf({ folder }: RunSettings): string | undefined {
  try {
    if (!IS_WINDOWS && !launchersByRun.has(folder))
      launchersByRun.set(folder, readlinkSync(`${folder}/${LAUNCHERS_LINK}`));
  } catch {
    // There was no place to keep them.
  }
  return launchersByRun.get(folder);
}

export function withoutLaunchers(path: string): string {
  const isOurs = (entry: string): boolean => entry.includes(LAUNCHERS_NAME) || entry.startsWith(RUN_ENTRY);
  return path
    .split(':')
    .filter((entry) => !isOurs(entry))
    .join(':');
}

/**
 * Each folder goes right before the program that it stands for, so the order of the user's own entries holds.
 * A runtime that is started directly needs no launcher, and so finds itself where it would without dascov.
 */
export function withLaunchers(path: string, [program, ...args]: readonly string[], settings: RunSettings): string {
  const launchers = launchersOf(settings);
  if (!launchers) return path;
  const entries = withoutLaunchers(path).split(':');
  const count = entries.length;
  // `node --run` starts /bin/sh natively.
  const started = args.some((word) => /^--run(?:=|$)/.test(word)) ? undefined : basename(program);
  for (const [name, programs] of Object.entries(LAUNCHERS)) {
    const firstWith = (each: string): number =>
      entries.findIndex((entry) => entry[0] === '/' && existsSync(`${entry}/${each}`));
    if (name === started || firstWith(programs[0]) < 0) continue;
    entries.splice(Math.min(...programs.map(firstWith).filter((at) => at >= 0)), 0, `${launchers}/${name}`);
  }
  return entries.length > count ? [...entries, RUN_ENTRY + settings.folder].join(':') : path;
}

/** The words to put before a program, so that it passes a launcher without being looked up on the PATH. */
export function launcherWords(settings: RunSettings): string[] {
  const launchers = launchersOf(settings);
  return launchers && ownerOfRun(settings.folder) === 'this user'
    ? [`${launchers}/${ANY_PROGRAM}`, settings.folder]
    : [];
}

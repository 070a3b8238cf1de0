/** The run's folder is private, so a process of another user cannot count. It runs without dascov, and is named. */
import { basename, resolve, sep } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { findProgram, isPath } from '../../basics/programs.ts';
import type { RunSettings } from '../run-settings.ts';
import { commandsOf } from './shell-line.ts';

export const USER_OBSTACLE =
  "it runs as another user, who may not write to dascov's folder. Start dascov itself as that user";

/** Whether these are the words of a program that starts its command as another user. */
export function changesUser([program, ...args]: readonly string[]): boolean {
  const has = (flag: RegExp): boolean => args.some((word) => flag.test(word));
  const name = basename(program);
  if (name === 'setpriv') return has(/^--(?:re|e|r)uid/);
  // Root may write anywhere, and stays in the run if it keeps the variables.
  if (name === 'sudo') return !has(/^(?:-E|--preserve-env)$/) || has(/^(?:-u|--user)/);
  return /^(?:su|runuser|gosu|su-exec|doas)$/.test(name);
}

/** Programs that start another, each with its options whose value is the next word. */
const STARTERS = new Map([
  ['sudo', /^(?:-[A-Za-z]*[ugCDhpRrTtU]|--(?:user|group|chdir))$/],
  ['doas', /^-[uC]$/],
  ['su', /^(?:-[gGsw]|--(?:group|shell))$/],
  ['runuser', /^(?:-[ugGsw]|--(?:user|group|shell))$/],
  ['setpriv', /^--(?:(?:re|e|r)[ug]id|groups|\w+-caps|bounding-set)$/],
  ['gosu', /^(?:gosu|su-exec)$/],
  ['su-exec', /^(?:gosu|su-exec)$/],
  ['env', /^-[uC]$/],
  ['sh', /^-o$/],
  ['bash', /^-o$/],
]);

/** The programs that a command comes down to: `sudo -u node env A=1 sh -c 'ls; pwd'` gives `ls` and `pwd`. */
function programsOf(command: readonly string[]): string[] {
  const words = command.flatMap((word) => /^(--command)=(.*)/s.exec(word)?.slice(1) ?? word);
  const name = basename(words[0]);
  const takesValue = STARTERS.get(name);
  if (!takesValue) return [words[0]];
  const isLine = (at: number): boolean => /^(?:-[a-z]*c|--command)$/.test(words[at - 1]);
  const isOperand = (word: string, at: number): boolean =>
    at > 0 && !/^-|^\w+=/.test(word) && !takesValue.test(at === 1 ? name : words[at - 1]);
  // The first operand of su is the user.
  const namesUser = name === 'su' || (name === 'runuser' && !words.some((word) => /^(?:-u|--user)/.test(word)));
  const at = words.findIndex((word, index) => isLine(index) || (!namesUser && isOperand(word, index)));
  if (at < 0) return [];
  return isLine(at)
    ? commandsOf(words[at], 'sh').flatMap((each) => programsOf(each.words))
    : programsOf(words.slice(at));
}

/**
 * Nothing can report from there, so this goes by the programs that the command starts: a runtime, a program that is
 * written for one, or a script of the project.
 */
export function mayRunJavaScript(command: readonly string[], folder: string, { scope }: RunSettings): boolean {
  return programsOf(command).some((program) => {
    if (/^(?:node(?:js)?|bunx?|deno|np[mx]|pnpm|yarn)$/.test(basename(program))) return true;
    const file = program.endsWith('.sh') || isPath(program) ? resolve(folder, program) : findProgram(program);
    const firstLine = /^#!.*/.exec((file && readBytes(file)?.toString('latin1', 0, 200)) ?? '')?.[0];
    const isProjects = !!file?.startsWith(scope.root + sep) && (!!firstLine || file.endsWith('.sh'));
    return isProjects || /\b(?:node|bun|deno)\b/.test(firstLine ?? '');
  });
}

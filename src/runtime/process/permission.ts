/** Under the permission model Node.js may not read the preload, and would end before the program began. */
import { basename } from 'node:path';

const PERMISSION = /^--(?:experimental-)?permission$/;
/** With all of these the preload can load, and decides for itself. */
const ENOUGH = ['--allow-fs-read=*', '--allow-fs-write=*'];
const NODE = /^node(?:js|\d*)(?:\.exe)?$/i;
/** Options of Node.js whose value may be the next word, which is then not the script. */
export const TAKE_A_VALUE =
  '-r|-e|-p|-C|--require|--import|--eval|--print|--conditions|--loader|--experimental-loader|--env-file|--input-type|--disable-warning|--test-reporter|--allow-fs-read|--allow-fs-write';

export function wordsOf(text: string): string[] {
  return text.replace(/["'^]/g, '').split(/[\s;&|()`]+/);
}

/** The words of each command in a shell's line, without the variables that are set before it. */
export function commandsOf(line: string): string[][] {
  return line.split(/[;&|()\n]+/).map((each) => wordsOf(each.trim().replace(/^(?:\w+=\S*\s+)+/, '')));
}

/** The words after `node` that are for Node.js, and not for the script. */
function nodeFlags(words: readonly string[]): readonly string[] {
  const valued = TAKE_A_VALUE.split('|');
  const end = words.findIndex((word, at) => word === '--' || !(word[0] === '-' || valued.includes(words[at - 1])));
  return end < 0 ? words : words.slice(0, end);
}

/** Whether a command, or a Node.js that its shell line names, would be refused the preload. */
export function forbidsPreload(command: readonly string[], nodeOptions: string, isShell: boolean): boolean {
  if (!`${nodeOptions} ${command.join(' ')}`.includes('permission')) return false;
  const words = isShell ? wordsOf(command.join(' ')) : command;
  const inherited = wordsOf(nodeOptions);
  const starts = words.flatMap((word, at) =>
    word === process.execPath || NODE.test(basename(word)) ? [nodeFlags(words.slice(at + 1))] : [],
  );
  return (starts.length > 0 ? starts : [[]])
    .map((flags) => [...inherited, ...flags])
    .some((flags) => flags.some((flag) => PERMISSION.test(flag)) && !ENOUGH.every((flag) => flags.includes(flag)));
}

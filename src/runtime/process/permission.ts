/** Under the permission model Node.js may not read the preload, and would end before the program began. */
import { basename } from 'node:path';
import { beforePrinting } from './shell-line.ts';

const PERMISSION = /^--(?:experimental-)?permission$/;
/** With all of these the preload can load, and decides for itself. */
const ENOUGH = ['--allow-fs-read=*', '--allow-fs-write=*'];
/** Options of Node.js whose value may be the next word, which is then not the script. */
const TAKES_A_VALUE =
  /^(?:-[repC]|--(?:require|import|eval|print|conditions|(?:experimental-)?loader|env-file|input-type|disable-warning|test-reporter|allow-fs-(?:read|write)))$/;

function isNode(word: string): boolean {
  return word === process.execPath || /^node(?:js|\d*)(?:\.exe)?$/i.test(basename(word));
}

/** The words after `node` that are for Node.js, and not for the script. */
function nodeFlags(words: readonly string[]): readonly string[] {
  const end = words.findIndex((word, at) => word === '--' || !(word[0] === '-' || TAKES_A_VALUE.test(words[at - 1])));
  return end < 0 ? words : words.slice(0, end);
}

/** Whether a Node.js with these arguments would be refused the preload. */
export function forbidsPreload(args: readonly string[], nodeOptions: string): boolean {
  const flags = [...nodeOptions.replaceAll('"', '').split(' '), ...nodeFlags(args)];
  return flags.some((flag) => PERMISSION.test(flag)) && !ENOUGH.every((flag) => flags.includes(flag));
}

/** The part of a command that starts Node.js: all of it, or what follows a program such as `timeout 5`. */
export function nodeCommandIn(command: readonly string[]): readonly string[] | undefined {
  // Where there is a launcher, it sees whether a Node.js that is looked up on the PATH really starts.
  const at = beforePrinting(command).findIndex(
    (word, index) => isNode(word) && (index === 0 || word.includes('/') || process.platform === 'win32'),
  );
  return at < 0 ? undefined : command.slice(at);
}

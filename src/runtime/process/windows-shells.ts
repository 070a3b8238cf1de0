/**
 * Keeps a process in the run when a shell on Windows sets NODE_OPTIONS. A `node.cmd` on the PATH will not do: a batch
 * file that starts another without `call` never goes on. So the line that cmd.exe is given gets the preload.
 */
import { resolve } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { IS_WINDOWS } from '../../basics/windows.ts';

const [BARE, QUOTED] = ['DASCOV_PRELOAD', 'DASCOV_PRELOAD_IN_QUOTES'];
const SET = /\bset\s+(\^?"?)NODE_OPTIONS=(?!%DASCOV_PRELOAD|[^&|\n]*%NODE_OPTIONS%)/gi;
/** In cmd.exe, PowerShell or bash, with a value that does not hold the old one. */
const REPLACES = /(?<![\w%])NODE_OPTIONS\s*=(?!%DASCOV_PRELOAD|[^&|;\n]*(?:[%!]|\$(?:env:|\{)?)NODE_OPTIONS)/i;
/** These set it from Node.js, where it is put right. */
const THROUGH_NODE = /^\s*(?:rem\b|::|#).*|\b(?:cross-env|env-cmd|dotenv)\b[^&|;\n]*/gim;

export const SHELL_OBSTACLE =
  'it replaces NODE_OPTIONS, which takes its processes out of the run. Keep the old value, as in: set NODE_OPTIONS=%NODE_OPTIONS% --no-warnings';

/** The variables that `withPreloadKept` refers to. Within `set "…"`, the option's own quotes leave its path bare. */
export function preloadVariables(option: string): Record<string, string> {
  return { [BARE]: option, [QUOTED]: option.replace(/[&|<>()^]/g, '^$&') };
}

/** A word of a command, as `program` is to get it. `true` stands for the default shell. */
export function withPreloadKept<Word>(program: unknown, word: Word): Word | string {
  const isForCmd = IS_WINDOWS && (program === true || /(?:^|[\\/])cmd(?:\.exe)?$/i.test(String(program)));
  if (!isForCmd || typeof word !== 'string') return word;
  return word.replace(SET, (start, quote) => `${start}%${quote ? QUOTED : BARE}% `);
}

/** The shell line, or the script of the project that it runs, which still replaces NODE_OPTIONS. */
export function replacerOfOptions(line: string, folder: string, seen = new Set<string>()): string | undefined {
  const own = line.replace(THROUGH_NODE, '');
  if (REPLACES.test(own)) return line;
  for (const [, quoted, bare] of own
    .replace(/%~dp0/gi, '.\\')
    .matchAll(/"([^"&|\n]+\.(?:bat|cmd|ps1|sh))"|([^\s"&|;()^@]+)/gi)) {
    const word = quoted ?? bare;
    const names = /\.(?:bat|cmd|ps1|sh)$/i.test(word)
      ? [word]
      : /^[-/]/.test(word)
        ? []
        : [`${word}.bat`, `${word}.cmd`];
    for (const name of names) {
      const file = resolve(folder, name);
      const text = !seen.has(file) && !file.includes('node_modules') && seen.add(file) && readBytes(file);
      if (text && replacerOfOptions(String(text), folder, seen)) return name;
    }
  }
  return undefined;
}

/**
 * Keeps a process in the run when a shell on Windows sets NODE_OPTIONS. A `node.cmd` on the PATH will not do: a batch
 * file that starts another without `call` never goes on. So the line that cmd.exe is given gets the preload, and a
 * batch file that needs it is run as a copy.
 */
import { basename, dirname, extname, relative, resolve } from 'node:path';
import { readBytes, uniqueName, writeWhole } from '../../basics/disk.ts';
import { IS_WINDOWS } from '../../basics/windows.ts';
import type { RunSettings } from '../run-settings.ts';
import { commandsOf } from './shell-line.ts';

const SET = /(?<!\becho\b[^&|\n]*)\bset\s+(\^?"?)NODE_OPTIONS=(?!%DASCOV_PRELOAD|[^&|\n]*%NODE_OPTIONS%)/gi;
/** A word where cmd.exe expects a command. */
const COMMAND = /(?<=(?:^"?|[&|(@]|\bcall\s)\s*)(?:"[^"&|\n]+\.(?:bat|cmd)"|[^\s"&|;()^@]+)/gim;
/** In cmd.exe, PowerShell or bash, with a value that does not hold the old one. */
const REPLACES = /(?<![\w%])NODE_OPTIONS\s*=(?!%DASCOV_PRELOAD|[^&|;\n]*(?:[%!]|\$(?:env:|\{)?)NODE_OPTIONS)/i;
/** Comments, printed text, and programs that set it from Node.js, where it is put right. */
const HARMLESS =
  /^\s*@?(?:rem\b|::|#).*|\b(?:echo|Write-Host|Write-Output|cross-env|env-cmd|dotenv)\b(?:"[^"\n]*"(?!$)|[^&|;\n])*/gim;
const SHELLS = /^(?:(?:(?:ba)?sh|env|g?make|cmd|powershell|pwsh)(?:\.exe)?|.*\.(?:(?:ba)?sh|bat|cmd))$/i;
const MOST_CALLS = 4;

export const SHELL_OBSTACLE =
  'it replaces NODE_OPTIONS, which takes its processes out of the run. Keep the old value, as in: set NODE_OPTIONS=%NODE_OPTIONS% --no-warnings';

/** What a rewritten line refers to. Paths stand in variables, as a line's quotes and a file's code page are not known. */
export function shellVariables(option: string, { folder, scope }: RunSettings): Record<string, string> {
  return {
    DASCOV_PRELOAD: option,
    // Within `set "…"`, the option's own quotes leave its path bare.
    DASCOV_PRELOAD_IN_QUOTES: option.replace(/[&|<>()^]/g, '^$&'),
    DASCOV_COPIES: `"${folder}"`,
    DASCOV_ROOT: scope.root,
  };
}

/** The script of the project that a word names. */
function scriptAt(word: string, folder: string, { scope }: RunSettings): { file: string; text: string } | undefined {
  const name = word.replaceAll('"', '');
  const names = /\.(?:bat|cmd|ps1|sh)$/i.test(name) ? [name] : /^[-/]/.test(name) ? [] : [`${name}.bat`, `${name}.cmd`];
  for (const file of names.map((each) => resolve(folder, each))) {
    const bytes = /^\.\.|node_modules/.test(relative(scope.root, file)) ? undefined : readBytes(file);
    if (bytes) return { file, text: bytes.toString('latin1') };
  }
  return undefined;
}

/** The name, in the run's folder, of a copy that keeps the preload. Nothing for a file that needs none, or uses its own name. */
export function copyOfBatch(word: string, folder: string, settings: RunSettings, calls = 0): string | undefined {
  const script = calls < MOST_CALLS ? scriptAt(word, folder, settings) : undefined;
  if (!script || !/\.(?:bat|cmd)$/i.test(script.file)) return undefined;
  const home = dirname(script.file);
  const way = relative(settings.scope.root, home);
  const kept = keptLine(script.text, folder, settings, calls + 1, home);
  const moved = kept.replace(/%~dp0/gi, () => `%DASCOV_ROOT%\\${way && `${way}\\`}`);
  if (kept === script.text || /%(?:~[a-z]*)?0/i.test(moved) || /[^ -~]|[%:]/.test(way)) return undefined;
  const name = uniqueName() + extname(script.file);
  try {
    writeWhole(resolve(settings.folder, name), Buffer.from(moved, 'latin1'));
    return name;
  } catch {
    return undefined;
  }
}

function keptLine(line: string, folder: string, settings: RunSettings, calls = 0, home = folder): string {
  return line
    .replace(SET, (start, quote) => `${start}%DASCOV_PRELOAD${quote && '_IN_QUOTES'}% `)
    .replace(COMMAND, (word) => {
      const copy = copyOfBatch(
        word.replace(/%~dp0/i, () => `${home}\\`),
        folder,
        settings,
        calls,
      );
      return copy ? `%DASCOV_COPIES%\\${copy}` : word;
    });
}

/** The words after a program, as it is to get them. `true` stands for the default shell, whose words start with its line. */
export function withPreloadKept<Word>(
  program: unknown,
  words: readonly Word[],
  folder: unknown,
  settings: RunSettings,
): (Word | string)[] {
  const isCmd = (name: unknown): boolean => /(?:^|[\\/])cmd(?:\.exe)?$/i.test(String(name));
  if (!IS_WINDOWS || !(program === true || isCmd(program))) return [...words];
  const at = words.findIndex((word) => /^\/[ck]$/i.test(String(word))) + 1;
  const from = typeof folder === 'string' ? folder : '.';
  return words.map((word, i) => (i === at && typeof word === 'string' ? keptLine(word, from, settings) : word));
}

/** The words of each command that a shell on Windows is given. Nothing for any other program. */
export function commandsOfWindowsShell(command: readonly string[]): (readonly string[])[] | undefined {
  if (!IS_WINDOWS || !SHELLS.test(basename(command[0]))) return undefined;
  const at = command.findIndex((word) => /^(?:\/[ck]|-c|-Command)$/i.test(word));
  if (at < 0) return [command];
  // Node.js puts quotes around the whole line, which cmd.exe takes off.
  const line = command
    .slice(at + 1)
    .join(' ')
    .replace(command[at - 1] === '/s' ? /^"|"$/g : /^$/g, '');
  return commandsOf(line, 'cmd').map(({ words }) => words);
}

/** The shell line, or the script of the project that it runs, which still replaces NODE_OPTIONS. */
export function replacerOfOptions(line: string, folder: string, settings: RunSettings, calls = 0): string | undefined {
  const own = line.replace(HARMLESS, '');
  if (REPLACES.test(own)) return line;
  const words = own.replace(/%~dp0/gi, '.\\').match(/"[^"&|\n]+\.(?:bat|cmd|ps1|sh)"|[^\s"&|;()^@]+/gi) ?? [];
  return [...new Set(calls < MOST_CALLS ? words : [])].find((word) => {
    const script = scriptAt(word, folder, settings);
    return script && replacerOfOptions(script.text, folder, settings, calls + 1);
  });
}

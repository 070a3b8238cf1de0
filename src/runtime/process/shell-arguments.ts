/** Writes a launcher into the arguments of a shell or of env, for a program that would not find one on the PATH. */
import { basename } from 'node:path';
import { IS_WINDOWS } from '../../basics/windows.ts';
import type { RunSettings } from '../run-settings.ts';
import type { Environment } from './environment.ts';
import { launcherWords } from './launcher-path.ts';
import { BEFORE_PROGRAM, commandsOf, shellQuote } from './shell-line.ts';
import { withPreloadKept } from './windows-shells.ts';

/** Programs that have a launcher, and that change or ignore the variables. */
const OTHERS_BY_PATH = /\/(?:bun|deno|env|su|sudo|runuser|setpriv)$/;
/** Package managers give their scripts these variables. */
const NODE_BY_PATH = /\/node$|^\$\{?(?:NODE|npm_node_execpath)\}?$/;
/** Any other program gets from env just the variables that it was meant to. */
const LEADS_TO_RUNTIME = /^(?:node|bun|deno|(?:ba)?sh|np[mx]|pnpm|yarn|.*\.(?:sh|[cm]?js))$/;
const ENV_OPTION_WITH_VALUE = /^(?:-[a-z]*[uCa]|--unset|--chdir|--argv0)$/;

/**
 * The arguments of a program, changed so that the processes which it starts stay in the run. `true` stands for the
 * default shell, whose arguments start with its line.
 */
export function measuredArguments<Word>(
  program: unknown,
  args: readonly Word[],
  { cwd, env, uid }: { cwd?: unknown; env?: Environment; uid?: unknown },
  settings: RunSettings,
): (Word | string)[] {
  if (IS_WINDOWS) return withPreloadKept(program, args, cwd, settings);
  // Another user may not run a launcher.
  if (typeof uid === 'number' && uid !== process.geteuid?.()) return [...args];
  const name = program === true ? 'sh' : basename(String(program));
  if (name === 'env') return argumentsOfEnv(args, settings);

  const flag = args.findIndex((word) => /^-[a-z]*c$/.test(String(word)));
  if (!/^(?:ba|da|z|a|k)?sh$/.test(name) || (flag < 0 && program !== true)) return [...args];
  const { NODE_OPTIONS = '', PATH } = env || process.env;
  // A login shell sets a PATH of its own, as does one that is given none.
  const keepsPath =
    !!PATH && !args.slice(0, flag + 1).some((word) => /^(?:-[a-z]*l[a-z]*|--login)$/.test(String(word)));
  return args.map((word, at) =>
    at === flag + 1 && typeof word === 'string' ? measuredLine(word, NODE_OPTIONS, keepsPath, settings) : word,
  );
}

/** `NODE_OPTIONS=-w /usr/bin/node a.js` becomes `NODE_OPTIONS=-w '…/start' '<run>' /usr/bin/node a.js`. */
function measuredLine(line: string, nodeOptions: string, keepsPath: boolean, settings: RunSettings): string {
  const mayLoseNode = /permission|NODE_OPTIONS/.test(`${line} ${nodeOptions}`);
  const findsLauncher = keepsPath && !/\bPATH=/.test(line);
  const needsLauncher = (program: string): boolean =>
    OTHERS_BY_PATH.test(program) ||
    (mayLoseNode && (NODE_BY_PATH.test(program) || (program === 'node' && !findsLauncher)));
  const commands = commandsOf(line, 'sh').filter(({ words }) => words.length > 1 && needsLauncher(words[0]));
  const launcher = commands.length > 0 ? launcherWords(settings).map((word) => `${shellQuote(word)} `) : [];
  return commands.reduceRight((text, { start }) => text.slice(0, start) + launcher.join('') + text.slice(start), line);
}

/** `-i node a.js` becomes `-i …/start <run> node a.js`. */
function argumentsOfEnv<Word>(args: readonly Word[], settings: RunSettings): (Word | string)[] {
  const words = args.map(String);
  const at = words.findIndex(
    (word, index) => !/^-|=/.test(word) && !BEFORE_PROGRAM.test(word) && !ENV_OPTION_WITH_VALUE.test(words[index - 1]),
  );
  const mayLoseRun = words.slice(0, at).some((word) => /^-|^(?:PATH|NODE_OPTIONS)=/.test(word));
  // With -S the program is named inside an option, and what follows are its arguments.
  const isSplit = words.slice(0, at).some((word) => /^-[a-z]*S|^--split/.test(word));
  if (at < 0 || isSplit || !mayLoseRun || !LEADS_TO_RUNTIME.test(basename(words[at]))) return [...args];
  return [...args.slice(0, at), ...launcherWords(settings), ...args.slice(at)];
}

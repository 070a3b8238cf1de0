/** What a launcher asks of Node.js in the few cases that need more than its own script knows. */
import { SETTINGS_VARIABLE } from '../run-settings.ts';
import { measuredEnvironment } from './environment.ts';
import { measuredArguments } from './shell-arguments.ts';
import { shellQuote } from './shell-line.ts';

/** Returns lines for the launcher to evaluate, which set its variables and arguments as a start from Node.js would. */
export function answerLauncher([json, folder, NODE_OPTIONS, BUN_OPTIONS, PATH, ...command]: string[]): string {
  process.env.PATH = PATH;
  const settings = JSON.parse(json);
  const env = { NODE_OPTIONS, BUN_OPTIONS, PATH };
  const measured = measuredEnvironment(env, settings, { command, folder });
  const args = measuredArguments(command[0], command.slice(1), { cwd: folder, env }, settings);
  const variables = [SETTINGS_VARIABLE, 'NODE_OPTIONS', 'BUN_OPTIONS', 'PATH']
    // After `env -i`, the launcher's shell has a PATH of its own, which the program is not to get.
    .filter((name) => name !== 'PATH' || measured.PATH !== PATH)
    .map((name) => (measured[name] ? `export ${name}=${shellQuote(measured[name])}` : `unset ${name}`));
  return [...variables, `set -- ${args.map(shellQuote).join(' ')}`].join('\n');
}

import { IS_WINDOWS } from '../../basics/windows.ts';
import type { RunSettings } from '../run-settings.ts';
import type { Environment } from './environment.ts';
import { withLaunchersInLine } from './launcher-path.ts';
import { withPreloadKept } from './windows-shells.ts';

/**
 * The arguments of a program, where a shell's line among them is changed so that its processes stay in the run.
 * `true` stands for the default shell, whose arguments start with its line.
 */
export function measuredArguments<Word>(
  program: unknown,
  args: readonly Word[],
  { cwd, env = process.env, uid }: { cwd?: unknown; env?: Environment; uid?: unknown },
  settings: RunSettings,
): (Word | string)[] {
  if (IS_WINDOWS) return withPreloadKept(program, args, cwd, settings);
  const isShell = program === true || /(?:^|\/)(?:ba|da|z|a|k)?sh$/.test(String(program));
  const flag = args.findIndex((word) => /^-[a-z]*c$/.test(String(word)));
  // Another user may not run a launcher.
  if (!isShell || typeof uid === 'number' || (flag < 0 && args.length > 1)) return [...args];
  return args.map((word, at) =>
    at === flag + 1 && typeof word === 'string' && (flag >= 0 || program === true)
      ? withLaunchersInLine(word, env?.NODE_OPTIONS, settings)
      : word,
  );
}

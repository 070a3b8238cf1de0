/** Turborepo and Nx replay a cached task without running it, and would cache an instrumented build for a later plain run. */
import { basename } from 'node:path';

/** Set for every run, as a task runner may be started at any depth. */
export const WITHOUT_TASK_CACHES = {
  TURBO_CACHE: 'local:,remote:',
  // For versions before 2.3.
  TURBO_FORCE: 'true',
  NX_SKIP_NX_CACHE: 'true',
  NX_SKIP_REMOTE_CACHE: 'true',
  // A daemon would outlive the run, with the run's variables.
  NX_DAEMON: 'false',
};

/** The flag, if a command tells Turborepo to read its cache all the same. */
export function flagThatReplays(words: readonly string[]): string | undefined {
  const at = words.findIndex((word) => /^turbo(?:\.exe|\.cmd)?$/.test(basename(word)));
  const flags = at < 0 ? '' : words.slice(at).join(' ').split(' -- ')[0];
  return /--force\b/.test(flags) ? undefined : /--(?:cache[= ]\S*:r\S*|no-cache|remote-only)/.exec(flags)?.[0];
}

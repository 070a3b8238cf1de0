/** What an instrumented build has to do when it is a task of moon's, which tells its tasks of its cache. */
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { logProblem } from '../problems/log.ts';
import { warning } from '../problems/problem.ts';

function subfolders(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  return entries.filter((entry) => entry.isDirectory()).map(({ name }) => join(folder, name));
}

/**
 * moon leaves a task's output as it is where the inputs match those of its last cached run, so a plain `moon run`
 * would keep an instrumented build. Without the record of that run, it restores the plain build from its cache.
 */
function forgetLastRuns(cache: string): boolean {
  try {
    for (const task of subfolders(join(cache, 'states')).flatMap(subfolders))
      rmSync(join(task, 'lastRun.json'), { force: true });
    return true;
  } catch {
    return false;
  }
}

export function keepMoonFromReusing(runFolder: string): void {
  const { MOON_CACHE_DIR: cache, MOON_CACHE: mode = 'read-write', MOON_TARGET: target } = process.env;
  if (!cache || !target) return;
  // `--force` makes moon write, whatever it was told.
  if (forgetLastRuns(cache) && !mode.includes('write')) return;
  const advice = `Before you ship, run without dascov: moon run ${target} --force`;
  logProblem(runFolder, warning(`moon may restore the instrumented build of ${target} from its cache. ${advice}`));
}

/** The folders that instrumented builds write to, as a build notes them and as the run reads them. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PAGE_CHANNEL } from '../counters.ts';

/** A folder, or a project whose framework copies the build on to a folder that the bundler is not told of. */
export type OutputNote = string | { project: string; since: number };

function holdsCounters(folder: string): boolean {
  return readdirSync(folder, { withFileTypes: true }).some((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name !== 'node_modules' && holdsCounters(path);
    return entry.isFile() && /\.[cm]?js$/.test(entry.name) && readFileSync(path).includes(PAGE_CHANNEL);
  });
}

/** The folders in `project` to which instrumented code has been copied since a time. */
export function finalOutputs(project: string, since: number): string[] {
  // File times can lag the clock a little.
  const earliest = since - 100;
  return readdirSync(project, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !/^(?:node_modules|\.git|\.svelte-kit|\.nuxt)$/.test(entry.name))
    .map((entry) => join(project, entry.name))
    .filter((folder) => statSync(folder).mtimeMs >= earliest && holdsCounters(folder));
}

/** Where a build's counters end up, and who hears of it. */
import { appendFileSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { generatedFolderIn, isForSplitBuild } from '../basics/generated.ts';
import { relativeToRoot } from '../basics/paths.ts';
import { PAGE_CHANNEL } from '../instrument/counters.ts';

/** How a run uses the plugin in a project that does not name it. */
export interface Outputs {
  /** The folder in which each layout is saved as it is made. */
  layouts?: string;
  /** The file that lists the folders with counters. */
  outputs?: string;
}

export function announce(): void {
  process.stderr.write('dascov: this build is instrumented for coverage. Do not ship it.\n');
}

export function noteOutput(run: Outputs | undefined, folder: string): void {
  if (run?.outputs) appendFileSync(run.outputs, `${JSON.stringify(folder)}\n`);
}

/** Whether a framework has the bundler write here, and then copies the files to its real output without the layouts. */
export function isStaging(base: string, folder: string): boolean {
  const path = `${relativeToRoot(base, folder)}/`;
  return !!generatedFolderIn(path) || /(?:^|\/)node_modules\//.test(path);
}

/** A framework publishes `client/`, and not the folder around it. */
export function privateFolder(base: string, folder: string): string {
  const isPart = /^(?:client|server)$/.test(basename(folder));
  return isPart && (isStaging(base, folder) || isForSplitBuild(dirname(folder))) ? dirname(folder) : folder;
}

function holdsCounters(folder: string): boolean {
  return readdirSync(folder, { withFileTypes: true }).some((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name !== 'node_modules' && holdsCounters(path);
    return entry.isFile() && /\.[cm]?js$/.test(entry.name) && readFileSync(path).includes(PAGE_CHANNEL);
  });
}

/** The folders in `base` to which this process has copied code with counters. */
export function finalOutputs(base: string): string[] {
  // File times can lag the clock a little.
  const began = performance.timeOrigin - 100;
  return readdirSync(base, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !/^(?:node_modules|\.git|\.svelte-kit|\.nuxt)$/.test(entry.name))
    .map((entry) => join(base, entry.name))
    .filter((folder) => statSync(folder).mtimeMs >= began && holdsCounters(folder));
}

/** Where a build's counters end up, and who hears of it. */
import { appendFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { OUTPUTS_NAME } from '../basics/folders.ts';
import { generatedFolderIn, isForSplitBuild } from '../basics/generated.ts';
import { relativeToRoot } from '../basics/paths.ts';
import type { OutputNote } from '../instrument/page/output-folders.ts';
import { keepMoonFromReusing } from './moon-state.ts';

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

/** A project that names the plugin may be built inside a run too. */
function listOfOutputs(run: Outputs | undefined): string | undefined {
  if (run) return run.outputs;
  const { folder } = JSON.parse(process.env.DASCOV_RUN || '{}');
  return folder && join(folder, OUTPUTS_NAME);
}

/** Call it before the build writes there, as it may fail or be stopped halfway. */
export function noteOutput(run: Outputs | undefined, note: OutputNote): void {
  const list = listOfOutputs(run);
  if (!list) return;
  keepMoonFromReusing(dirname(list));
  try {
    appendFileSync(list, `${JSON.stringify(note)}\n`);
  } catch {
    // The build has outlived its run, which can no longer tell.
    if (typeof note === 'string')
      process.stderr.write(`dascov: the build in ${note} is instrumented for coverage. Do not ship it.\n`);
  }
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

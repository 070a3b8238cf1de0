import { basename, dirname } from 'node:path';
import { existsSync, mkdirSync } from './disk.ts';
import { errorCode } from './messages.ts';

/** The name of a run's private folder, in the temporary folder. */
export const RUN_FOLDER_NAME = /^dascov-[A-Za-z\d]{6}$/;
/** The file in it that lists the folders of instrumented builds. */
export const OUTPUTS_NAME = 'outputs';

/**
 * Makes a folder and those above it, but throws rather than make a run's folder again. A process that outlives its
 * run would leave source code there, where every user can read it and nothing removes it.
 */
export function makeFolders(folder: string): void {
  if (existsSync(folder)) return;
  if (RUN_FOLDER_NAME.test(basename(folder))) throw new Error('the run is over');
  if (dirname(folder) !== folder) makeFolders(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}

/**
 * What measured threads leave in the run's folder for the process that collects:
 *
 *     <counters>.record    for each instrumented file, written once; see record.ts
 *     <thread>.counters    numbers alone; see counter-file.ts
 *     <thread>.pending     the command line of a thread that owes counts at its exit, a NUL, and why
 *     log                  what was seen and done, and what went wrong; see problems/log.ts
 *     scripts              the scripts of local pages, a line of JSON each; see pages.ts
 *     runners              what the test runners answered, a line of JSON each; see runner-answers.ts
 *     ran-<id>             the files that were instrumented for a runner, a line of JSON each
 *     outputs              the folders of instrumented builds, a line of JSON each
 *     threads              the threads' files, a `ThreadFile` a line, so that one that is deleted or cut is missed
 *     owner                the process that collects; see basics/process-identity.ts
 *     over                 marks a folder that could not be removed at the end of its run
 *     layouts/             the layouts of what development servers compiled
 */
import { join, sep } from 'node:path';
import { existsSync, writeWhole } from '../../basics/disk.ts';
import { OUTPUTS_NAME } from '../../basics/folders.ts';
import { LOG_NAME } from '../../problems/log.ts';
import { checksumOf, readChecked } from '../cache/checked-file.ts';
import { decodeRecord, type FileRecord } from './record.ts';

export const RECORD_ENDING = '.record';
export const COUNTERS_ENDING = '.counters';
export const AT_EXIT_ENDING = `-at-exit${COUNTERS_ENDING}`;
export const PENDING_ENDING = '.pending';
/** Stands before the name of counters that a page sent. */
export const PAGE_PREFIX = '@';
export const RUNNERS_NAME = 'runners';
export const RAN_PREFIX = 'ran-';
export const SCRIPTS_NAME = 'scripts';
export { OUTPUTS_NAME };
export const THREADS_NAME = 'threads';
/** Each is made with the run, and starts with `LIST_START`, which shows that it has not been emptied since. */
export const LIST_NAMES = [LOG_NAME, RUNNERS_NAME, SCRIPTS_NAME, OUTPUTS_NAME, THREADS_NAME];
export const LIST_START = '\n';
export const OWNER_NAME = 'owner';
export const OVER_NAME = 'over';
export const SERVED_LAYOUTS = 'layouts';

export type ThreadFile = [name: string, leastBytes: number];

export function storeRecord(folder: string, counters: string, record: Buffer): void {
  const path = folder + sep + counters + RECORD_ENDING;
  try {
    if (!existsSync(path)) writeWhole(path, checksumOf([record]), record);
  } catch {
    // The collector reports counters that have no record.
  }
}

export function readRecord(folder: string, counters: string): FileRecord | undefined {
  try {
    const bytes = readChecked(join(folder, counters + RECORD_ENDING));
    return bytes && decodeRecord(bytes);
  } catch {
    return undefined;
  }
}

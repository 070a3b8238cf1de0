/**
 * What measured threads leave in the run's folder for the process that collects:
 *
 *     <counters>.record    for each instrumented file, written once; see record.ts
 *     <thread>.counters    numbers alone; see counter-file.ts
 *     <thread>.pending     the command line of a thread that owes counts at its exit, a NUL, and why
 *     log                  what was seen and done, and what went wrong; see problems/log.ts
 *     scripts              the scripts of local pages, a line of JSON each; see pages.ts
 *     runners              the settings of the test runners, a line of JSON each
 *     outputs              the folders that `--builds` put counters in, a line of JSON each
 *     layouts/             the layouts of what development servers compiled
 */
import { join, sep } from 'node:path';
import { existsSync, readBytes, writeWhole } from '../../basics/disk.ts';
import { decodeRecord, type FileRecord } from './record.ts';

export const RECORD_ENDING = '.record';
export const COUNTERS_ENDING = '.counters';
export const PENDING_ENDING = '.pending';
/** Stands before the name of counters that a page sent. */
export const PAGE_PREFIX = '@';
export const RUNNERS_NAME = 'runners';
export const SCRIPTS_NAME = 'scripts';
export const OUTPUTS_NAME = 'outputs';
export const SERVED_LAYOUTS = 'layouts';

export function storeRecord(folder: string, counters: string, record: Buffer): void {
  const path = folder + sep + counters + RECORD_ENDING;
  try {
    if (!existsSync(path)) writeWhole(path, record);
  } catch {
    // The collector reports counters that have no record.
  }
}

export function readRecord(folder: string, counters: string): FileRecord | undefined {
  try {
    const bytes = readBytes(join(folder, counters + RECORD_ENDING));
    return bytes && decodeRecord(bytes);
  } catch {
    return undefined;
  }
}

/**
 * What measured threads leave in the run's folder for the process that collects:
 *
 *     <counters>.record    for each instrumented file, written once; see record.ts
 *     <thread>.counters    numbers alone; see counter-file.ts
 *     <thread>.pending     the command line of a thread that owes counts at its exit, a NUL, and why
 *     ledger               the project files that were loaded, a line of JSON each; see ledger.ts
 *     notes                messages, a line of JSON each
 *     scripts              the scripts of local pages, a line of JSON each; see pages.ts
 *     runners              the settings of the test runners, a line of JSON each
 *     outputs              the folders that `--builds` put counters in, a line of JSON each
 *     layouts/             the layouts of what development servers compiled
 */
import { join, sep } from 'node:path';
import { appendBytes, existsSync, readBytes, writeAll, writeWhole } from '../../basics/disk.ts';
import { decodeRecord, type FileRecord } from './record.ts';

export const RECORD_ENDING = '.record';
export const COUNTERS_ENDING = '.counters';
export const PENDING_ENDING = '.pending';
/** Stands before the name of counters that a page sent. */
export const PAGE_PREFIX = '@';
export const LEDGER_NAME = 'ledger';
export const NOTES_NAME = 'notes';
export const RUNNERS_NAME = 'runners';
export const SCRIPTS_NAME = 'scripts';
export const OUTPUTS_NAME = 'outputs';
export const SERVED_LAYOUTS = 'layouts';

export interface LedgerEntry {
  event: 'expected' | 'excused' | 'lost' | 'generated';
  file: string;
  why?: string;
}

export interface Note {
  /** `unparsed` is damage if Node.js can parse the file, as it then ran. */
  kind: 'warning' | 'damage' | 'unparsed';
  text: string;
  /** The file that the note accounts for. */
  file?: string;
}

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

/** The distinct lines of a file that `writeLine` added to. `onBroken` hears of those that were cut short. */
export function readLines<T>(folder: string, name: string, onBroken?: (line: string) => void): T[] {
  return [...new Set(readBytes(join(folder, name))?.toString().split('\n').filter(Boolean))].flatMap((line) => {
    try {
      return JSON.parse(line) as T;
    } catch {
      onBroken?.(line);
      return [];
    }
  });
}

export function writeLine(folder: string, name: string, entry: object): void {
  try {
    appendBytes(folder + sep + name, Buffer.from(`${JSON.stringify(entry)}\n`));
  } catch {
    // A folder that takes no line takes no counts either, and that is reported.
  }
}

export function leaveNote(folder: string, note: Note): void {
  try {
    appendBytes(join(folder, NOTES_NAME), Buffer.from(`${JSON.stringify(note)}\n`));
  } catch {
    // Without the folder the run is over, and this is a process that outlived it.
    if (existsSync(folder)) writeAll(2, Buffer.from(`dascov: ${note.text}\n`));
  }
}

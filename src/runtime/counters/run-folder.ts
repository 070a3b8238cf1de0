/**
 * What measured threads leave in the run's folder for the process that collects:
 *
 *     <counters>.record    for each instrumented file, written once; see record.ts
 *     <thread>.counters    numbers alone; see counter-file.ts
 *     <thread>.pending     the command line of a thread that owes counts at its exit
 *     ledger               the project files that were loaded, a line of JSON each; see ledger.ts
 *     notes                messages, a line of JSON each
 */
import { join, sep } from 'node:path';
import { appendBytes, existsSync, readBytes, writeAll, writeWhole } from '../disk.ts';
import { decodeRecord, type FileRecord } from './record.ts';

export const RECORD_ENDING = '.record';
export const COUNTERS_ENDING = '.counters';
export const PENDING_ENDING = '.pending';
/** Stands before the name of counters that a page sent. */
export const PAGE_PREFIX = '@';
export const LEDGER_NAME = 'ledger';
export const NOTES_NAME = 'notes';

export interface LedgerEntry {
  event: 'expected' | 'excused' | 'lost';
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

export function writeLedger(folder: string, entry: LedgerEntry): void {
  try {
    appendBytes(folder + sep + LEDGER_NAME, Buffer.from(`${JSON.stringify(entry)}\n`));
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

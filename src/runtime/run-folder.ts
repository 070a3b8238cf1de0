/**
 * What measured threads leave in the run's folder for the process that collects:
 *
 *     <counters>.json      a record for each instrumented file, written once
 *     <thread>.counters    numbers alone; see counter-file.ts
 *     <thread>.pending     the command line of a thread that owes counts at its exit
 *     notes                messages, a line of JSON each
 */
import { join } from 'node:path';
import type { Layout } from '../instrument/layout.ts';
import { existsSync, readBytes, writeAll, writeBytes, writeWhole } from './disk.ts';

export const RECORD_ENDING = '.json';
export const COUNTERS_ENDING = '.counters';
export const PENDING_ENDING = '.pending';
export const NOTES_NAME = 'notes';

export interface FileRecord {
  file: string;
  layout: Layout;
  /** The source map of compiled code, and the folder that its sources are relative to. */
  map?: { json: string; folder: string };
}

export interface Note {
  kind: 'warning' | 'damage';
  text: string;
}

export function storeRecord(folder: string, counters: string, record: Uint8Array): void {
  const path = join(folder, counters + RECORD_ENDING);
  try {
    if (!existsSync(path)) writeWhole(path, record);
  } catch {
    // The collector reports counters that have no record.
  }
}

export function readRecord(folder: string, counters: string): FileRecord | undefined {
  try {
    const record = JSON.parse(String(readBytes(join(folder, counters + RECORD_ENDING))));
    return Array.isArray(record.layout.statements) ? record : undefined;
  } catch {
    return undefined;
  }
}

export function leaveNote(folder: string, note: Note): void {
  try {
    writeBytes(join(folder, NOTES_NAME), Buffer.from(`${JSON.stringify(note)}\n`), 'a');
  } catch {
    // Without the folder the run is over, and this is a process that outlived it.
    if (existsSync(folder)) writeAll(2, Buffer.from(`dascov: ${note.text}\n`));
  }
}

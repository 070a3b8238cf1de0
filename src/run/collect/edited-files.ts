/** Tells the versions of a file apart, where it was edited while the run went on. */

import { statSync } from 'node:fs';
import { join } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { digestOfBytes, type FileRecord } from '../../runtime/counters/record.ts';
import { RECORD_ENDING } from '../../runtime/counters/run-folder.ts';
import type { CountsByOwner } from './sum-counters.ts';

/** One form in which a file ran. */
export interface Counted {
  counters: string;
  record: FileRecord;
  counts: Float64Array | undefined;
  /** The parts of `counts`. */
  byOwner: CountsByOwner;
  /** Whether a bundler's plugin gave it its counters. */
  isBuilt?: boolean;
}

/** The digest of the text that a file now has. One that is gone stands as it last ran. */
export function presentDigest(forms: readonly Pick<Counted, 'counters' | 'record'>[], folder: string): string {
  const bytes = readBytes(forms[0].record.file);
  if (bytes) return digestOfBytes(bytes);
  const loadedAt = ({ counters }: Pick<Counted, 'counters'>): number =>
    statSync(join(folder, counters + RECORD_ENDING)).mtimeMs;
  return forms.reduce((a, b) => (loadedAt(b) > loadedAt(a) ? b : a)).record.digest;
}

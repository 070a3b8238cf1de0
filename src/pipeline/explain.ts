/** `--verbose`: tells why each source file is in the report, or is not. */
import { say } from '../basics/stderr.ts';
import type { Settings } from '../settings/settings.ts';
import type { Collected } from './collect/collected.ts';

export function explain({ coverage }: Collected, { files }: Settings): void {
  say(`the files in the report, from ${files.root}:`, [...coverage.keys()].sort());
}

/** The files that Node.js writes to the folder in NODE_V8_COVERAGE, one each time that a thread's coverage is taken. */
import { join } from 'node:path';
import { existsSync, readBytes, readdirSync, renameSync, writeWhole } from '../../basics/disk.ts';
import type { RunSettings } from '../run-settings.ts';
import { restoreMaps, restoreScripts, type V8Coverage } from './scripts.ts';
import { substitutionsOf } from './substitutions.ts';

export interface CoverageFile {
  path: string;
  pid: number;
  time: number;
  threadId: number;
}

/** How a file starts once it has been restored. */
const RESTORED = '{"dascov":true,';

export function coverageFilesIn(folder: string): CoverageFile[] {
  return (existsSync(folder) ? readdirSync(folder) : []).flatMap((name) => {
    const [, pid, time, threadId] = /^coverage-(\d+)-(\d+)-(\d+)\.json$/.exec(name)?.map(Number) ?? [];
    return pid === undefined ? [] : { path: join(folder, name), pid, time, threadId };
  });
}

/** Whether there was a whole file that had not been restored yet. */
export function restoreFile({ path, pid }: CoverageFile, settings: RunSettings): boolean {
  const text = readBytes(path)?.toString();
  if (!text || text.startsWith(RESTORED)) return false;
  let coverage: V8Coverage;
  try {
    coverage = JSON.parse(text);
  } catch {
    // Another thread is still writing it.
    return false;
  }
  const substitutions = substitutionsOf(settings.folder, pid);
  restoreMaps(coverage, substitutions);
  restoreScripts(coverage, substitutions, settings);
  writeWhole(path, Buffer.from(RESTORED + JSON.stringify(coverage).slice(1)));
  return true;
}

/**
 * Node.js writes one more file after a thread's last JavaScript. It has no counts of the program, but it has the source
 * maps of the instrumented code, and c8 uses the maps of the file whose name comes last.
 */
export function moveToEnd({ path, time }: CoverageFile): void {
  renameSync(path, path.replace(/\d+(?=-\d+\.json$)/, `9${String(time).slice(1)}`));
}

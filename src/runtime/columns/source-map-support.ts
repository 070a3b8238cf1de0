/**
 * source-map-support, and the fork in ts-node, look a frame up in a map that knows nothing of the counters. V8's
 * frames cannot be patched, so the line of the library that reads a frame's column asks the runtime instead.
 */
import { RUNTIME } from '../../instrument/counters.ts';
import { installedRuntime } from '../counters/globals.ts';
import { writtenColumn } from './ran-code.ts';

const READS_COLUMN = /(?<=^ *var column = )frame\.getColumnNumber\(\)(?= - 1;)/m;

/** Any other module's code comes back as it is. The library is known by its text, as tools bundle it. */
export function withWrittenColumns(code: string, folder: string): string {
  if (!code.includes('function wrapCallSite(') || !READS_COLUMN.test(code)) return code;
  const column = (frame: NodeJS.CallSite): number | null => {
    try {
      return writtenColumn(folder, frame) ?? frame.getColumnNumber();
    } catch {
      return frame.getColumnNumber();
    }
  };
  const runtime = installedRuntime();
  if (!runtime || !Reflect.set(runtime, 'column', column)) return code;
  return code.replace(READS_COLUMN, () => `${RUNTIME}.column(frame)`);
}

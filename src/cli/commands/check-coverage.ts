import type { Values } from '../options.ts';
import { execute, type Progress } from '../pipeline.ts';

/** The gates alone, on the last run or on the tracefiles that follow. */
export function checkCoverage(inputs: string[], flags: Values, progress: Progress): Promise<number> {
  return execute(
    { kind: 'report', inputs, asPeer: true },
    { silent: true, ...flags, 'check-coverage': true },
    progress,
  );
}

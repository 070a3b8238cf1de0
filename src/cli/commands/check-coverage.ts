import { execute, type Progress } from '../../pipeline/pipeline.ts';
import type { Values } from '../../settings/options.ts';

/** The gates alone, on the last run or on the tracefiles that follow. */
export function checkCoverage(inputs: string[], flags: Values, progress: Progress): Promise<number> {
  return execute(
    { kind: 'report', inputs, asPeer: true },
    { silent: true, ...flags, 'check-coverage': true },
    progress,
  );
}

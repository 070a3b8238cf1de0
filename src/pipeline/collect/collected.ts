import type { Coverage } from '../../coverage/model.ts';
import type { Runner } from '../../coverage/runner.ts';
import type { Loaded } from '../../formats/load.ts';
import type { TestIndex } from '../../impact/types.ts';
import type { LogEntry } from '../../problems/log.ts';
import type { Problem } from '../../problems/problem.ts';
import type { RunOptions } from '../../run/process/open-run.ts';
import type { Ending } from '../../run/process/start.ts';

export interface Collected extends Partial<Pick<Loaded, 'unrecorded'>> {
  coverage: Coverage;
  problems: Problem[];
  /** Of a live run, which has an `ending`, or of the last one and the saved ones. */
  run?: {
    options: RunOptions;
    runners: Runner[];
    ending?: Ending;
    /** Of a live run, for `--verbose`. */
    log?: LogEntry[];
    loaded: number;
    began: number;
    failed?: boolean;
    /** See `KeptRun`. */
    digests?: ReadonlyMap<string, string | undefined>;
    /** What a live run counted by itself, where `coverage` has earlier runs too. */
    ownCoverage?: Coverage;
  };
  /** The two parts of `coverage`, where other tools have measured some of it and a run the rest. */
  mixed?: { measured: Coverage; imported: Coverage };
  /** Which test ran what. */
  index?: TestIndex;
}

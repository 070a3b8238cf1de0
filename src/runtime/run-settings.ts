import type { Scope } from '../coverage/selection.ts';
import type { EngineChoice } from '../instrument/instrument.ts';

/** Holds the `RunSettings`, as JSON, in every measured process. */
export const SETTINGS_VARIABLE = 'DASCOV_RUN';
/** Names the script whose `main` is to be called. The first process takes it out of its environment. */
export const ENTRY_VARIABLE = 'DASCOV_ENTRY';

export interface RunSettings {
  /** This run's private folder, for counters, records and notes. */
  folder: string;
  cache: string;
  /** Where the bytecode of dascov's own runtime is kept. */
  codeCache?: string;
  /** The file that `--require` loads. */
  preload: string;
  /** Yarn's `.pnp.cjs`, where dascov and its packages can be found only through it. */
  pnp?: string;
  scope: Scope;
  engine: EngineChoice;
  /** Whether to try to keep counters in a memory-mapped file. */
  mapping: boolean;
  /** Whether to note which test hits which counter. */
  perTest?: boolean;
  /** Where else than under the root the layouts of builds lie. */
  layouts?: string[];
}

/** Whether Node.js was started with a flag, on its command line or through NODE_OPTIONS. */
export function hasNodeFlag(flag: RegExp): boolean {
  return [...process.execArgv, ...(process.env.NODE_OPTIONS ?? '').split(' ')].some((argument) => flag.test(argument));
}

// biome-ignore lint/style/useNodejsImportProtocol: an old Node.js does not know the prefix.
import { readFileSync } from 'fs';
import type { Scope } from '../coverage/selection.ts';
import type { EngineChoice } from '../instrument/instrument.ts';
import { ownerOfRun } from './process/run-owner.ts';

/** Holds the `RunSettings`, as JSON, in every measured process. */
export const SETTINGS_VARIABLE = 'DASCOV_RUN';
/** Names the script whose `main` is to be called. The first process takes it out of its environment. */
export const ENTRY_VARIABLE = 'DASCOV_ENTRY';

/** Holds the `RunnerRole`, as JSON, in a test runner and all that it starts. */
export const RUNNER_VARIABLE = 'DASCOV_RUNNER';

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
  /** Whether a file can be loaded by other spellings than its own. */
  hasSpellings?: boolean;
  /** Whether to note which test hits which counter. */
  perTest?: boolean;
  /** Whether to log what `--verbose` tells. */
  verbose?: boolean;
  /** Where else than under the root the layouts of builds lie. */
  layouts?: string[];
  /** Whether builds get counters, as development servers always do. */
  builds?: boolean;
  /** Which of a test runner's settings dascov's own leave room for. */
  fromRunners?: { addsFiles: boolean; dropsFiles: boolean; tests: boolean };
  /** The `testWorkerId` of the process that started the run. */
  startedIn?: string;
}

/** Whether Node.js was started with a flag, on its command line or through NODE_OPTIONS. */
export function hasNodeFlag(flag: RegExp): boolean {
  return [...process.execArgv, ...(process.env.NODE_OPTIONS ?? '').split(' ')].some((argument) => flag.test(argument));
}

/** node:test, tap and Playwright give these to their tests, and so to all that a test starts. */
export function testWorkerId(): string {
  const { NODE_TEST_CONTEXT, TAP_CHILD_ID, TEST_WORKER_INDEX } = process.env;
  return [NODE_TEST_CONTEXT, TAP_CHILD_ID, TEST_WORKER_INDEX].join();
}

/** The run's folder holds its settings under this name. */
export const SETTINGS_FILE = 'settings.json';
/** A step in the preload's path, which the next step undoes, holds the run's folder in hexadecimal. */
export const RUN_STEP = /dascov-run-([\da-f]+)/;

/** A task runner passes NODE_OPTIONS on and drops the variables that it does not know. They are put back here. */
export function inheritedSettings(): RunSettings | undefined {
  const { env } = process;
  const step = !env[SETTINGS_VARIABLE] && RUN_STEP.exec(env.NODE_OPTIONS ?? '');
  try {
    const folder = step && String(Buffer.from(step[1], 'hex'));
    if (folder && ownerOfRun(folder) === 'this user')
      env[SETTINGS_VARIABLE] = readFileSync(`${folder}/${SETTINGS_FILE}`, 'utf8');
  } catch {
    // The run is over, and this process outlived it.
  }
  return env[SETTINGS_VARIABLE] ? JSON.parse(env[SETTINGS_VARIABLE]) : undefined;
}

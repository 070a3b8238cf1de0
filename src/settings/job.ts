/** A command line that gathers coverage, and then reports and judges it. */
export type Job = (
  | { kind: 'script'; output: string; script: string; args: string[] }
  | { kind: 'tracefile'; inputs: string[] }
  | { kind: 'run'; command: string[] }
  /** Without inputs, it is about the last run. */
  | { kind: 'report'; inputs: string[] }
) & {
  /** Whether the line is one that nyc or c8 would take, and not in a form of dascov's own. */
  asPeer?: boolean;
};

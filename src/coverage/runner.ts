/** A test runner that ran, as plain data that outlasts its process. Paths are relative to the run's root. */
import type { Coverage, Measure } from './model.ts';

export interface RunnerThreshold {
  /** The path or glob that the settings give. The global threshold has none. */
  label?: string;
  /** The files that it applies to, as the runner itself has matched them. */
  files: string[];
  /** A negative one is a number of misses. */
  limits: Partial<Record<Measure, number>>;
  perFile: boolean;
  /** What happens when it has no file. */
  ifEmpty: 'passes' | 'fails' | 'takes all';
}

export interface RunnerReport {
  /** istanbul's name for it. */
  name: string;
  folder: string;
  file?: string;
  /** What its paths are relative to. */
  root: string;
}

export interface RunnerSettings {
  name: string;
  /** Empty for the run's own root. */
  root: string;
  /** Whether it has a coverage setting, so that its choice of files replaces dascov's default excludes. */
  choosesFiles: boolean;
  hasSetupFiles: boolean;
  thresholds: RunnerThreshold[];
  reports: RunnerReport[];
}

export interface Runner extends RunnerSettings {
  /** What it and its children ran, on the files that its own coverage has. Empty if it has no threshold or report. */
  coverage: Coverage;
}

/** `Jest`, or `Jest in packages/a`. */
export function runnerLabel({ name, root }: RunnerSettings): string {
  return root && !root.startsWith('..') ? `${name} in ${root}` : name;
}

/** What flags, settings files and the tools before dascov come to. Nothing outside `settings/` and `cli/` sees a raw flag. */
import type { Rewrite } from '../basics/paths.ts';
import type { Pattern, Selection } from '../coverage/selection.ts';
import type { Demands } from '../gate/demands.ts';
import type { EngineChoice } from '../instrument/instrument.ts';
import type { Destination } from '../report/output/destination.ts';
import type { RenderOptions, Report } from '../report/report.ts';
import type { Reporter } from '../report/reporters.ts';

export interface FileSettings extends Selection {
  /** Whether test and tool-configuration files are left out. */
  defaultExcludes: boolean;
  /** Whether what a test runner calls test code is measured too. */
  countsTests: boolean;
  /** What nyc's list of extensions leaves out of a run. */
  otherExtensions: Pattern[];
  /** Where to look for source files that never loaded, and which further extensions they may have. */
  unloaded?: { folders?: string[]; extensions?: string[] };
  /** Whether sources that coverage files lack count as uncovered. */
  addsAbsent: boolean;
  rewrites: Rewrite[];
  /** Each as `<input>=<folder>`. */
  inputFolders: string[];
  allowEmpty: boolean;
  /** Whether conditions are measured, and read from coverage files. */
  conditions: boolean;
}

export interface RunSettings {
  engine: EngineChoice;
  cache: boolean;
  callsMain: boolean;
  /** Modules to load first, as they were named. */
  preloads?: string[];
  perTest?: boolean;
  layouts?: string[];
  builds?: boolean;
  verbose?: boolean;
  /** Whether the run is kept for `report`, beside the earlier ones or in their place. */
  keep: 'added' | 'alone' | 'not';
  /** Where, if not in the cache. */
  keptIn?: string;
}

export interface GateSettings extends Demands {
  since?: string;
  diff?: string;
  baseline?: string;
  /** Present where thresholds are to be raised. `patterns` are those of the settings file. */
  ratchet?: { obstacle?: string; patterns: Pattern[] };
}

export interface Output {
  reporter: Reporter;
  destination: Destination;
  /** Whether the user left its file's name to dascov, and so is told of it. */
  isAnnounced?: boolean;
  /** Makes the part of the report that this output shows, if that is not all of it. */
  narrow?(report: Report): Report;
}

export interface OutputSettings extends Pick<RenderOptions, 'skipFull' | 'strictLcov' | 'watermarks' | 'groupBy'> {
  reports: Output[];
  /** Absent unless one was chosen. */
  folder?: string;
  /** Whether the reports that a test runner's settings name are written too. */
  takesRunnerReports: boolean;
  isSilent: boolean;
  append: boolean;
  /** The files of the per-test index, and whether a flag, a setting or nothing named them. */
  indexes: { paths: string[]; namedBy?: 'flag' | 'setting' };
  /** Whether instrumented copies offer `window.__coverage__`. */
  istanbul: boolean;
}

export interface Settings {
  files: FileSettings;
  run: RunSettings;
  gates: GateSettings;
  outputs: OutputSettings;
}

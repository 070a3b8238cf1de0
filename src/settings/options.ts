/** Every option, declared once. The parser, the help, the settings and their schema are all made from this. */

import type { Measure } from '../coverage/model.ts';
import type { Pattern } from '../coverage/selection.ts';
import { ENGINES, type EngineName, FURTHER_MEASURES } from '../instrument/instrument.ts';
import { GROUPINGS } from '../report/report.ts';

const GROUPS = ['Files', 'Measuring', 'Browsers', 'Reports', 'Gates', 'Changes', 'Help'] as const;

export interface Option {
  /**
   * A `list` may be repeated. A `percent` stays text, so that it can be compared exactly. So does a
   * `threshold`, which is a percentage or, below 0, a number of misses.
   */
  type: 'flag' | 'text' | 'list' | 'percent' | 'threshold' | 'count';
  group: (typeof GROUPS)[number];
  describe: string;
  /** What the help calls its value. */
  value?: string;
  alias?: string;
  choices?: readonly string[];
  /** A flag that is on unless `--no-…` is given. */
  negated?: true;
  /** Set for one that is no setting. */
  not?: 'settings';
}

export const OPTIONS = {
  exclude: {
    type: 'list',
    alias: 'x',
    value: 'prefix',
    group: 'Files',
    describe: 'Leave out paths that start so, or match as a glob',
  },
  include: {
    type: 'list',
    alias: 'n',
    value: 'prefix',
    group: 'Files',
    describe: 'Keep only paths that start so, or match as a glob',
  },
  root: {
    type: 'text',
    value: 'dir',
    group: 'Files',
    not: 'settings',
    describe: 'What paths are relative to (default: the current folder)',
  },
  rewrite: {
    type: 'list',
    value: 'from=to',
    group: 'Files',
    describe: 'Replace a path prefix when reading a coverage file',
  },
  place: {
    type: 'list',
    value: 'input=folder',
    group: 'Files',
    describe: "The folder that an input's paths start from",
  },

  all: { type: 'flag', group: 'Measuring', describe: 'Add source files that never loaded, or that no input has' },
  measure: {
    type: 'list',
    value: 'name',
    choices: FURTHER_MEASURES,
    group: 'Measuring',
    describe: 'Also measure conditions (MC/DC), or templates (Vue and Svelte markup)',
  },
  'default-excludes': {
    type: 'flag',
    negated: true,
    group: 'Measuring',
    describe: 'Measure test and tool-configuration files too',
  },
  main: { type: 'flag', negated: true, group: 'Measuring', describe: "Do not call the script's exported main" },
  engine: {
    type: 'text',
    value: 'name',
    choices: ENGINES,
    group: 'Measuring',
    describe: 'The instrumenter: auto (default), fast or istanbul',
  },
  cache: { type: 'flag', negated: true, group: 'Measuring', describe: 'Neither use nor keep instrumented code' },
  src: { type: 'list', value: 'dir', group: 'Measuring', describe: 'Where --all looks (default: the root)' },
  extension: {
    type: 'list',
    alias: 'e',
    value: '.ext',
    group: 'Measuring',
    describe: 'Another file extension for --all to look for',
  },
  require: {
    type: 'list',
    alias: 'i',
    value: 'module',
    group: 'Measuring',
    describe: 'Load this first in each measured process',
  },
  'ignore-class-method': {
    type: 'list',
    value: 'name',
    group: 'Measuring',
    describe: 'Leave out methods of this name',
  },
  clean: { type: 'flag', negated: true, group: 'Measuring', describe: 'Add to the last run instead of replacing it' },
  'temp-dir': {
    type: 'text',
    value: 'dir',
    group: 'Measuring',
    describe: 'Where the last run is kept (default: in the cache)',
  },
  verbose: {
    type: 'flag',
    group: 'Measuring',
    describe: 'Tell what was hooked in each process, and why each file was measured or not',
  },
  'per-test': {
    type: 'flag',
    group: 'Measuring',

    describe: 'Also record which test ran what, for "who" and "affected"',
  },
  index: {
    type: 'list',
    value: 'file',
    group: 'Measuring',
    describe: 'The per-test index (default: tests.index in the report folder)',
  },

  builds: {
    type: 'flag',
    group: 'Browsers',
    describe: 'Also instrument what the command builds with Next.js, Vite, webpack or Rspack',
  },
  layouts: {
    type: 'list',
    value: 'path',
    group: 'Browsers',
    describe: "Also look here for a build's dascov-layouts.json",
  },
  to: {
    type: 'text',
    value: 'dir',
    group: 'Browsers',
    not: 'settings',
    describe: 'The folder to write',
  },
  istanbul: {
    type: 'flag',
    group: 'Browsers',
    describe: 'Offer window.__coverage__ too, for Cypress and other collectors',
  },

  reporter: {
    type: 'list',
    alias: 'r',
    value: 'name[=file]',
    group: 'Reports',
    describe: 'A report to write; "=-" is standard output (default: table)',
  },
  'report-dir': { type: 'text', value: 'dir', group: 'Reports', describe: 'Where report files go (default: coverage)' },
  silent: { type: 'flag', alias: 's', group: 'Reports', describe: 'Write no report; the gates still apply' },
  'skip-full': { type: 'flag', group: 'Reports', describe: 'Leave fully covered files out of tables' },
  'group-by': {
    type: 'text',
    value: 'what',
    choices: GROUPINGS,
    group: 'Reports',
    describe: 'One row for each folder or package, in the table and Markdown',
  },
  append: { type: 'flag', group: 'Reports', describe: 'Add to the LCOV file instead of replacing it' },
  'strict-lcov': {
    type: 'flag',
    group: 'Reports',
    describe: "Write LCOV that passes lcov 2.x's branch and function checks",
  },

  lines: {
    type: 'threshold',
    value: 'percent',
    group: 'Gates',
    describe: 'The least line coverage that passes; -N allows N misses',
  },
  functions: {
    type: 'threshold',
    value: 'percent',
    group: 'Gates',
    describe: 'The least function coverage that passes; -N allows N misses',
  },
  branches: {
    type: 'threshold',
    value: 'percent',
    group: 'Gates',
    describe: 'The least branch coverage that passes; -N allows N misses',
  },
  statements: {
    type: 'threshold',
    value: 'percent',
    group: 'Gates',
    describe: 'The least statement coverage that passes; -N allows N misses',
  },
  conditions: {
    type: 'threshold',
    value: 'percent',
    group: 'Gates',
    describe: 'The least condition coverage that passes; -N allows N misses',
  },
  100: { type: 'flag', group: 'Gates', describe: 'Require that everything is covered' },
  'per-file': { type: 'flag', group: 'Gates', describe: 'Hold each file to the thresholds' },
  ratchet: { type: 'flag', group: 'Gates', describe: "After a clean pass, raise the settings' thresholds" },
  'allow-empty': { type: 'flag', group: 'Gates', describe: 'Let missing inputs and measures pass' },
  'allow-unmeasured': {
    type: 'flag',
    group: 'Gates',
    describe: 'Warn of code that ran unmeasured, and judge the rest',
  },
  'check-coverage': {
    type: 'flag',
    group: 'Gates',
    describe: 'As in nyc and c8: apply their thresholds, or else --lines 90',
  },

  since: {
    type: 'text',
    value: 'ref',
    group: 'Changes',
    describe: "The change is the working tree against this ref's merge base",
  },
  diff: {
    type: 'text',
    value: 'file',
    group: 'Changes',
    describe: 'The change is this unified diff; "-" is standard input',
  },
  changed: {
    type: 'percent',
    value: 'percent',
    group: 'Changes',
    describe: 'The least patch coverage (of changed lines) that passes',
  },
  'changed-branches': {
    type: 'percent',
    value: 'percent',
    group: 'Changes',
    describe: 'The least coverage of branches on changed lines that passes',
  },
  baseline: { type: 'text', value: 'file', group: 'Changes', describe: 'Compare with this earlier coverage file' },
  'max-lost': {
    type: 'count',
    value: 'lines',
    group: 'Changes',
    describe: 'The most unchanged lines that may lose their coverage',
  },
  'max-drop': {
    type: 'percent',
    value: 'points',
    group: 'Changes',
    describe: 'The most that line or branch coverage may fall below the baseline',
  },

  help: { type: 'flag', alias: 'h', group: 'Help', not: 'settings', describe: 'Show this help' },
  version: { type: 'flag', alias: 'v', group: 'Help', not: 'settings', describe: 'Show the version' },
} as const satisfies Record<string, Option>;

type ValueOf<T extends Option> = {
  flag: boolean;
  text: string;
  list: string[];
  percent: string;
  threshold: string;
  count: number;
}[T['type']];

type Plain = { -readonly [Name in keyof typeof OPTIONS]?: ValueOf<(typeof OPTIONS)[Name]> };

/** The options that were given, by name. */
export type Values = Omit<Plain, 'include' | 'exclude' | 'engine'> & {
  include?: Pattern[];
  exclude?: Pattern[];
  engine?: EngineName;
  /** The flags that only nyc and c8 have, until the settings tell which of the two is meant. */
  peer?: Record<string, unknown>;
  'skip-empty'?: boolean;
  /** Whether `lines` is only the default of nyc's `check-coverage`. */
  hasDefaultLines?: boolean;
  /** Whether the default excludes are off only because those of nyc or c8 take their place. */
  hasPeerExcludes?: boolean;
  /** Whether `extension` has nyc's meaning. */
  hasPeerExtensions?: boolean;
  /** Only the settings have these. */
  thresholds?: (Values & { glob: string })[];
  /** The percentages at which a measure's colour turns to yellow, and to green. */
  watermarks?: Partial<Record<Measure, [low: number, high: number]>>;
};

export const OPTION_LIST = Object.entries<Option>(OPTIONS).sort(
  ([, a], [, b]) => GROUPS.indexOf(a.group) - GROUPS.indexOf(b.group),
);

export function findOption(name: string): Option | undefined {
  return Object.hasOwn(OPTIONS, name) ? OPTIONS[name as keyof typeof OPTIONS] : undefined;
}

export function flagOf(name: string, { negated }: Option): string {
  return `--${negated ? 'no-' : ''}${name}`;
}

export function kebabCase(name: string): string {
  return name.replace(/(?<=[a-z])[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function camelCase(name: string): string {
  return name.replace(/-([a-z])/g, (_, letter) => letter.toUpperCase());
}

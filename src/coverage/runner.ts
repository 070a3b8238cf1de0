/** The coverage settings of a test runner, as plain data that outlasts its process. */
import { isBelow, relativeToRoot, tidyPath } from '../basics/paths.ts';
import type { Measure } from './model.ts';

/** Of a list of rules, the last that matches a path decides. A path that none matches is not taken. */
export interface PathRule {
  /** A regular expression for an absolute path with forward slashes or, with `from`, for the path from there. */
  pattern: string;
  from?: string;
  drops?: boolean;
}

export const EVERY_PATH: PathRule = { pattern: '' };

export interface RunnerProject {
  root: string;
  /** The files that count, unless they are test code. */
  files: PathRule[];
  tests: PathRule[];
  /** Those of the files that count even if they never load, and where to look for them. */
  listed?: { folders: string[]; rules: PathRule[] };
}

export interface RunnerThreshold {
  /** The path or glob that the settings give. The global threshold has none. */
  label?: string;
  rules: PathRule[];
  /** A negative one is a number of misses. */
  limits: Partial<Record<Measure, number>>;
  perFile: boolean;
  /** What happens when the rules take no file. */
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

export interface Runner {
  name: string;
  root: string;
  projects: RunnerProject[];
  /** Whether its choice of files replaces dascov's default excludes. */
  choosesFiles: boolean;
  hasSetupFiles: boolean;
  thresholds: RunnerThreshold[];
  reports: RunnerReport[];
  /** Whether a test started it, so that its settings are not the project's. */
  isNested?: boolean;
}

const expressions = new Map<string, RegExp>();

export function isTakenBy(rules: readonly PathRule[], file: string): boolean {
  const rule = rules.findLast(({ pattern, from }) => {
    const expression = expressions.get(pattern) ?? new RegExp(pattern);
    expressions.set(pattern, expression);
    return expression.test(from ? relativeToRoot(from, file) : tidyPath(file));
  });
  return !!rule && !rule.drops;
}

/** Whether the runner's settings apply to a file. */
export function holds({ root, projects }: Runner, file: string): boolean {
  return isBelow(root, file) || projects.some((project) => isBelow(project.root, file));
}

/** The projects whose settings decide on a file: those that hold it, or else all. */
function projectsOf({ projects }: Runner, file: string): RunnerProject[] {
  const holding = projects.filter(({ root }) => isBelow(root, file));
  return holding.length > 0 ? holding : projects;
}

/** Whether the runner's own coverage has a file once it has loaded. */
export function counts(runner: Runner, file: string): boolean {
  const projects = holds(runner, file) ? projectsOf(runner, file) : [];
  return projects.some(({ files }) => isTakenBy(files, file)) && !projects.some(({ tests }) => isTakenBy(tests, file));
}

/** Whether it has the file even if it never loads. */
export function lists(runner: Runner, file: string): boolean {
  const isListed = ({ listed }: RunnerProject): boolean =>
    !!listed?.folders.some((folder) => isBelow(folder, file)) && isTakenBy(listed.rules, file);
  return runner.projects.some(isListed) && counts(runner, file);
}

/** Whether a reported file is one of the runner's. One that no runner counts is the source of one that is listed. */
export function reports(runner: Runner, all: readonly Runner[], file: string): boolean {
  return counts(runner, file) || (holds(runner, file) && !all.some((other) => counts(other, file)));
}

/** `Jest`, or `Jest in packages/a`. */
export function runnerLabel(runner: Runner, root: string): string {
  return isBelow(root, runner.root) ? `${runner.name} in ${relativeToRoot(root, runner.root)}` : runner.name;
}

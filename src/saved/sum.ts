/** Adds up runs one at a time, in memory that grows with their source and not with their number. */
import { compareText } from '../coverage/model.ts';
import type { RunnerSettings } from '../coverage/runner.ts';
import { measures } from '../instrument/instrument.ts';
import { type Problem, warning } from '../problems/problem.ts';
import { addTo, haveSameCounts, haveSameLayout } from './counts.ts';
import {
  type LocalFacts,
  type Owner,
  type RunFacts,
  type SavedCounts,
  type SavedFile,
  type SavedRun,
  type SavedScope,
  WHOLE_RUN,
} from './types.ts';

interface FileSum {
  digest?: string;
  byOwner: Map<Owner, SavedCounts>;
}

/** Counts of two versions of a source cannot be added. This says whether those of `next` replace the sum so far. */
export type VersionChoice = (path: string, next: string | undefined, known: string | undefined) => boolean;

export class RunSum {
  /** The files of which the runs measured different versions. */
  readonly conflicts = new Set<string>();
  private readonly replaces: VersionChoice;
  private readonly files = new Map<string, FileSum>();
  private readonly problems = new Map<string, Problem>();
  private readonly runners: RunnerSettings[] = [];
  /** Whether runs with conditions were added, and without. */
  private readonly withConditions = new Set<boolean>();
  private facts: RunFacts | undefined;
  private local: LocalFacts | undefined;

  constructor(replaces: VersionChoice) {
    this.replaces = replaces;
  }

  /** The engine and the command line are those of the last. What other tools measured is left to the caller. */
  add({ loaded, failed, engine, scope, local, problems, runners, files }: SavedRun): void {
    const known = this.facts;
    this.facts = {
      loaded: loaded + (known?.loaded ?? 0),
      failed: failed || !!known?.failed,
      engine,
      scope: known ? joinScopes(known.scope, scope) : scope,
    };
    if (local) this.local = { ...local, began: Math.min(local.began, this.local?.began ?? Infinity) };
    for (const problem of problems) this.problems.set(problem.kind + problem.text, problem);
    if (files.length > 0) this.withConditions.add(measures(engine, 'conditions'));
    const places = this.addRunners(runners);
    for (const file of files) this.addFile(file, places);
  }

  /** Nothing may be added afterwards. */
  finish(): SavedRun | undefined {
    if (!this.facts) return undefined;
    const files = [...this.files].sort(([a], [b]) => compareText(a, b)).flatMap(([path, sum]) => listed(path, sum));
    const { scope } = this.facts;
    if (scope.fromRunners) {
      const { counted, leftOut } = scope.fromRunners;
      const taken = new Set([...counted, ...this.files.keys()]);
      scope.fromRunners = { counted, leftOut: leftOut.filter((path) => !taken.has(path)) };
    }
    const { local, runners } = this;
    const problems = [...this.problems.values()];
    if (this.withConditions.size > 1)
      problems.push(warning('only some of the runs measured conditions, so what the others ran adds nothing to those'));
    return { ...this.facts, local, problems, runners, files, imported: [] };
  }

  /** Returns the place of each in the sum. The shards of a runner become one, and two runners of one run stay two. */
  private addRunners(runners: readonly RunnerSettings[]): number[] {
    const places: number[] = [];
    const identities = this.runners.map(identityOf);
    for (const runner of runners) {
      const identity = identityOf(runner);
      const place = identities.findIndex((each, i) => each === identity && !places.includes(i));
      if (place >= 0) this.runners[place] = joinRunners(this.runners[place], runner);
      places.push(place >= 0 ? place : this.runners.push(runner) - 1);
    }
    return places;
  }

  private addFile(file: SavedFile, places: readonly number[]): void {
    const { path, digest, layout, counts } = file;
    let sum = this.files.get(path);
    if (sum && !isOfSameSource(sum, file)) {
      this.conflicts.add(path);
      if (!this.replaces(path, digest, sum.digest)) return;
      sum = undefined;
    }
    sum ??= { byOwner: new Map() };
    sum.digest ??= digest;
    this.files.set(path, sum);
    for (const owner of file.owners.map((each) => (each === WHOLE_RUN ? each : places[each]))) {
      const known = sum.byOwner.get(owner);
      if (known) addTo(known, file);
      else sum.byOwner.set(owner, { layout, counts: counts.slice() });
    }
  }
}

function isOfSameSource({ digest, byOwner }: FileSum, file: SavedFile): boolean {
  if (digest !== undefined && file.digest !== undefined) return digest === file.digest;
  return [...byOwner.values()].some((known) => haveSameLayout(known, file));
}

/** Owners whose counts are equal share one entry. */
function listed(path: string, { digest, byOwner }: FileSum): SavedFile[] {
  const files: SavedFile[] = [];
  for (const [owner, counts] of byOwner) {
    const equal = files.find((file) => haveSameCounts(file, counts));
    if (equal) equal.owners.push(owner);
    else files.push({ path, digest, owners: [owner], ...counts });
  }
  return files;
}

function union<T>(a: readonly T[], b: readonly T[]): T[] {
  return [...new Map([...a, ...b].map((item) => [JSON.stringify(item), item])).values()];
}

function sortedUnion(a: readonly string[] = [], b: readonly string[] = []): string[] {
  return [...new Set([...a, ...b])].sort(compareText);
}

function joinScopes(a: SavedScope, b: SavedScope): SavedScope {
  return {
    selections: union(a.selections, b.selections),
    defaultExcludes: a.defaultExcludes || b.defaultExcludes,
    scriptFolder: b.scriptFolder ?? a.scriptFolder,
    copies: sortedUnion(a.copies, b.copies),
    fromRunners: (a.fromRunners ?? b.fromRunners) && {
      counted: sortedUnion(a.fromRunners?.counted, b.fromRunners?.counted),
      leftOut: sortedUnion(a.fromRunners?.leftOut, b.fromRunners?.leftOut),
    },
  };
}

function identityOf({ name, root, thresholds }: RunnerSettings): string {
  const demands = thresholds.map(({ label, limits, perFile }) => [label, Object.entries(limits).sort(), perFile]);
  return JSON.stringify([name, root, demands]);
}

function joinRunners(a: RunnerSettings, b: RunnerSettings): RunnerSettings {
  return {
    ...a,
    choosesFiles: a.choosesFiles || b.choosesFiles,
    hasSetupFiles: a.hasSetupFiles || b.hasSetupFiles,
    thresholds: a.thresholds.map((each, i) => ({ ...each, files: sortedUnion(each.files, b.thresholds[i].files) })),
    reports: union(a.reports, b.reports),
  };
}

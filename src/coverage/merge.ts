/** Merging is commutative and associative, and empty coverage is its identity. */

import { alignBranches, alignDetail, alignFunctions } from './align.ts';
import { mergeBranches } from './branches.ts';
import { mergeConditions } from './conditions.ts';
import { fileFromDetail, mergeDetail } from './detail.ts';
import { dialectOf, hasFixedShape, isScript } from './dialects.ts';
import { mergeFunctions } from './functions.ts';
import { mergeLines } from './lines.ts';
import {
  ALL_MEASURES,
  type Branches,
  type Coverage,
  compareText,
  type Detail,
  type FileCoverage,
  type FunctionCount,
  type Lines,
} from './model.ts';

export type ConflictListener = (path: string, line: number) => void;

export function addFile(coverage: Coverage, file: FileCoverage): void {
  const known = coverage.get(file.path);
  coverage.set(file.path, known ? mergeFiles(known, file) : file);
}

/** Each part of what two files merge to. */
export const MERGED = {
  lines: (a: FileCoverage, b: FileCoverage, onConflict?: ConflictListener): Lines =>
    mergeLines(a.lines, b.lines, (line) => onConflict?.(a.path, line)),
  functions: (a: FileCoverage, b: FileCoverage): FunctionCount[] | undefined =>
    either(a.functions, b.functions, mergeFunctions),
  branches: (a: FileCoverage, b: FileCoverage): Branches | undefined => either(a.branches, b.branches, mergeBranches),
  stated: (a: FileCoverage, b: FileCoverage): Stated | undefined => either(a.stated, b.stated, mergeStated),
  conditions: (a: FileCoverage, b: FileCoverage): FileCoverage['conditions'] =>
    either(a.conditions, b.conditions, mergeConditions),
  // Statement counts from one side alone would understate the whole.
  detail: ({ detail: a }: FileCoverage, { detail: b }: FileCoverage): Detail | undefined => a && b && mergeDetail(a, b),
};

export function mergeFiles(a: FileCoverage, b: FileCoverage, onConflict?: ConflictListener): FileCoverage {
  if (!isScript(a.path)) return addUp(a, b, onConflict);
  const sums = new Map<string, FileCoverage>();
  for (const file of [...(a.dialects ?? [a]), ...(b.dialects ?? [b])]) {
    const dialect = dialectOf(file);
    const known = sums.get(dialect);
    sums.set(dialect, known ? addUp(known, file, onConflict) : file);
  }
  const dialects = [...sums].sort(([x], [y]) => compareText(x, y)).map(([, file]) => file);
  if (dialects.length === 1) return dialects[0];
  return { ...dialects.reduce((ours, theirs) => join(ours, theirs, onConflict)), dialects };
}

/** Adds up two dialects, in the terms of the first. */
function join(ours: FileCoverage, theirs: FileCoverage, onConflict?: ConflictListener): FileCoverage {
  const { path, lines, stated, functions, branches, detail, conditions } = theirs;
  if (ours.detail && detail) {
    const joined = fileFromDetail(path, mergeDetail(ours.detail, alignDetail(ours.detail, detail)));
    return { ...joined, conditions: MERGED.conditions(ours, theirs), lines: MERGED.lines(ours, theirs, onConflict) };
  }
  const aligned = {
    functions: functions && alignFunctions(ours.functions ?? [], functions),
    branches:
      branches && ours.branches && [ours, theirs].every(hasFixedShape)
        ? alignBranches(ours.branches, branches)
        : branches,
  };
  return addUp(ours, { path, lines, stated, conditions, ...aligned }, onConflict);
}

function addUp(a: FileCoverage, b: FileCoverage, onConflict?: ConflictListener): FileCoverage {
  return {
    path: a.path,
    lines: MERGED.lines(a, b, onConflict),
    functions: MERGED.functions(a, b),
    branches: MERGED.branches(a, b),
    stated: MERGED.stated(a, b),
    detail: MERGED.detail(a, b),
    conditions: MERGED.conditions(a, b),
  };
}

function either<T>(a: T | undefined, b: T | undefined, merge: (a: T, b: T) => T): T | undefined {
  return a && b ? merge(a, b) : (a ?? b);
}

type Stated = NonNullable<FileCoverage['stated']>;

/** Bare totals cannot be added, as both runs may have hit the same lines. The higher is the least that is true. */
function mergeStated(a: Stated, b: Stated): Stated {
  const stated: Stated = {};
  for (const measure of ALL_MEASURES) {
    const tally = either(a[measure], b[measure], (x, y) => ({
      hit: Math.max(x.hit, y.hit),
      found: Math.max(x.found, y.found),
    }));
    if (tally) stated[measure] = tally;
  }
  return stated;
}

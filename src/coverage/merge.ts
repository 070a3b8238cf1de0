/** Merging is commutative and associative, and empty coverage is its identity. */
import { mergeBranches } from './branches.ts';
import { mergeDetail } from './detail.ts';
import { mergeFunctions } from './functions.ts';
import { mergeLines } from './lines.ts';
import { type Coverage, type FileCoverage, MEASURES } from './model.ts';
import { countItems } from './totals.ts';

export type ConflictListener = (path: string, line: number) => void;

export function addFile(coverage: Coverage, file: FileCoverage, onConflict?: ConflictListener): void {
  const known = coverage.get(file.path);
  coverage.set(file.path, known ? mergeFiles(known, file, onConflict) : file);
}

export function addCoverage(coverage: Coverage, added: Coverage, onConflict?: ConflictListener): void {
  for (const file of added.values()) addFile(coverage, file, onConflict);
}

function mergeFiles(a: FileCoverage, b: FileCoverage, onConflict?: ConflictListener): FileCoverage {
  // Statement counts from one side alone would understate the whole.
  const detail = a.detail && b.detail && mergeDetail(a.detail, b.detail);
  return {
    path: a.path,
    lines: mergeLines(a.lines, b.lines, (line) => onConflict?.(a.path, line)),
    functions: either(a.functions, b.functions, mergeFunctions),
    branches: either(a.branches, b.branches, mergeBranches),
    stated: either(a.stated, b.stated, mergeStated),
    statements: detail && countItems(detail.statements),
    detail,
  };
}

function either<T>(a: T | undefined, b: T | undefined, merge: (a: T, b: T) => T): T | undefined {
  return a && b ? merge(a, b) : (a ?? b);
}

type Stated = NonNullable<FileCoverage['stated']>;

/** Bare totals cannot be added, as both runs may have hit the same lines. The higher is the least that is true. */
function mergeStated(a: Stated, b: Stated): Stated {
  const stated: Stated = {};
  for (const measure of MEASURES) {
    const tally = either(a[measure], b[measure], (x, y) => ({
      hit: Math.max(x.hit, y.hit),
      found: Math.max(x.found, y.found),
    }));
    if (tally) stated[measure] = tally;
  }
  return stated;
}

/** Merging is commutative and associative, and empty coverage is its identity. */
import { addTaken, haveSameArms, mergeBranches, ROW_SIZE, TAKEN } from './branches.ts';
import { mergeDetail } from './detail.ts';
import { areSameFunctions, mergeFunctions } from './functions.ts';
import { mergeLines } from './lines.ts';
import { addCounts, type Coverage, type FileCoverage, MEASURES, type Numbers } from './model.ts';
import { countItems } from './totals.ts';

export type ConflictListener = (path: string, line: number) => void;

export function addFile(coverage: Coverage, file: FileCoverage, onConflict?: ConflictListener): void {
  const known = coverage.get(file.path);
  coverage.set(file.path, known ? mergeFiles(known, file, onConflict) : file);
}

/**
 * Like `addFile`, for a caller that owns all of `coverage`. Shards of one project differ in their counts alone,
 * and adding those in place leaves no garbage that grows with the number of shards.
 */
export function absorbFile(coverage: Coverage, file: FileCoverage, onConflict?: ConflictListener): void {
  const known = coverage.get(file.path);
  if (!known || !differInCountsAlone(known, file)) {
    addFile(coverage, file, onConflict);
    return;
  }
  const widened = (numbers: Numbers): Float64Array =>
    numbers instanceof Float64Array ? numbers : Float64Array.from(numbers);
  known.lines.counts = widened(known.lines.counts);
  if (known.branches) known.branches.rows = widened(known.branches.rows);
  const { counts } = known.lines;
  for (let i = 0; i < counts.length; i++) counts[i] = addCounts(counts[i], file.lines.counts[i]);
  const [rows, added] = [known.branches?.rows, file.branches?.rows];
  for (let at = TAKEN; rows && added && at < rows.length; at += ROW_SIZE) rows[at] = addTaken(rows[at], added[at]);
  const { functions = [] } = known;
  for (const [i, { count }] of (file.functions ?? []).entries())
    functions[i].count = addCounts(functions[i].count, count);
  known.functionTally = undefined;
}

function differInCountsAlone(a: FileCoverage, b: FileCoverage): boolean {
  const isPlain = ({ stated, statements, lines }: FileCoverage): boolean => !stated && !statements && !lines.checksums;
  return (
    isPlain(a) &&
    isPlain(b) &&
    a.lines.numbers.length === b.lines.numbers.length &&
    a.lines.numbers.every((line, i) => line === b.lines.numbers[i]) &&
    (a.branches && b.branches ? haveSameArms(a.branches, b.branches) : !b.branches) &&
    (a.functions && b.functions ? areSameFunctions(a.functions, b.functions) : !b.functions)
  );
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

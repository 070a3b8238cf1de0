/** istanbul's coverage-summary.json. */
import type { Tally } from '../coverage/model.ts';
import { figuresOf, flooredPercent } from './figures.ts';
import { packagesOf } from './packages.ts';
import type { Report } from './report.ts';

/** What istanbul states of a measure for which it saw no file. */
const UNKNOWN = { total: 0, covered: 0, skipped: 0, pct: 'Unknown' };

function summary(tally: Tally): object {
  return { total: tally.found, covered: tally.hit, skipped: 0, pct: flooredPercent(tally) };
}

export function* jsonSummary(report: Pick<Report, 'root' | 'files'>): Iterable<string> {
  const total = Object.entries(figuresOf(report.files)).map(([measure, tally]) => [
    measure,
    report.files.length > 0 ? summary(tally) : UNKNOWN,
  ]);
  const packages = packagesOf(report);
  // dascov has no such measure. istanbul makes it 100% once it adds up folders.
  const branchesTrue = packages.length > 1 ? summary({ hit: 0, found: 0 }) : UNKNOWN;
  yield `{"total": ${JSON.stringify({ ...Object.fromEntries(total), branchesTrue })}\n`;
  for (const { file, absolute } of packages.flatMap(({ members }) => members)) {
    const { lines, functions, statements, branches } = figuresOf([file]);
    const entry = {
      lines: summary(lines),
      functions: summary(functions),
      statements: summary(statements),
      branches: summary(branches),
    };
    yield `,${JSON.stringify(absolute)}: ${JSON.stringify(entry)}\n`;
  }
  yield '}\n';
}

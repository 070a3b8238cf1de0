/** istanbul's coverage-summary.json, added up by istanbul's own model. */
import { createRequire } from 'node:module';
import type { CoverageSummary } from 'istanbul-lib-coverage';
import type { FileCoverage, Tally } from '../coverage/model.ts';
import { figuresOf, flooredPercent } from './figures.ts';
import { packagesOf } from './packages.ts';
import type { Report } from './report.ts';

function summaryOf(file: FileCoverage): object {
  const { lines, functions, statements, branches } = figuresOf([file]);
  const entry = (tally: Tally): object => ({
    total: tally.found,
    covered: tally.hit,
    skipped: 0,
    pct: flooredPercent(tally),
  });
  return { lines: entry(lines), functions: entry(functions), statements: entry(statements), branches: entry(branches) };
}

export function* jsonSummary(report: Pick<Report, 'root' | 'files'>): Iterable<string> {
  const { createCoverageSummary }: typeof import('istanbul-lib-coverage') = createRequire(import.meta.url)(
    'istanbul-lib-coverage',
  );
  const sumOf = (parts: object[]): CoverageSummary =>
    parts.reduce<CoverageSummary>((sum, part) => sum.merge(part as CoverageSummary), createCoverageSummary());
  const packages = packagesOf(report);
  const sums = packages.map(({ members }) => sumOf(members.map(({ file }) => summaryOf(file))));
  yield `{"total": ${JSON.stringify(sums.length === 1 ? sums[0] : sumOf(sums))}\n`;
  for (const { file, absolute } of packages.flatMap(({ members }) => members))
    yield `,${JSON.stringify(absolute)}: ${JSON.stringify(summaryOf(file))}\n`;
  yield '}\n';
}

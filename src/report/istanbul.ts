/** istanbul's coverage-final.json, a file at a time. */
import { armsByLine } from '../coverage/branches.ts';
import type { BranchDetail, Detail, FileCoverage, Span } from '../coverage/model.ts';
import { packagesOf } from './packages.ts';
import type { Report } from './report.ts';

export function* json(report: Pick<Report, 'root' | 'files'>): Iterable<string> {
  yield '{';
  let comma = '';
  for (const { file, absolute } of packagesOf(report).flatMap(({ members }) => members)) {
    yield `${comma}${jsonEntry(absolute, file.detail ?? detailFromLines(file))}\n`;
    comma = ',';
  }
  yield '}\n';
}

export function jsonEntry(path: string, detail: Detail): string {
  const quoted = JSON.stringify(path);
  return `${quoted}: {"path":${quoted},${records(detail)}}`;
}

function range(span: Span | null): string {
  return span ? `{"start":${position(span[0], span[1])},"end":${position(span[2], span[3])}}` : '{"start":{},"end":{}}';
}

/** The column of a span that runs to the end of its line is infinite, which JSON spells as null. */
function position(line: number, column: number): string {
  return `{"line":${line},"column":${Number.isFinite(column) ? column : null}}`;
}

function keyed<T>(items: T[], text: (item: T) => string | number, keyOf = (_: T, i: number) => i): string {
  let members = '';
  for (let i = 0; i < items.length; i++) members += `${i > 0 ? ',"' : '"'}${keyOf(items[i], i)}":${text(items[i])}`;
  return `{${members}}`;
}

/** As text from the start: building objects for `JSON.stringify` takes several times as long. */
function records({ statements, functions, branches }: Detail): string {
  // A block number is a branch's key, unless merging has made two branches share one.
  const distinct = new Set(branches.map(({ block }) => block)).size === branches.length;
  const byBlock = (text: (branch: BranchDetail) => string): string =>
    distinct
      ? keyed(
          branches.toSorted((a, b) => a.block - b.block),
          text,
          ({ block }) => block,
        )
      : keyed(branches, text);
  const statementMap = keyed(statements, ({ span }) => range(span));
  const fnMap = keyed(
    functions,
    ({ name, declaration, body }) =>
      `{"name":${JSON.stringify(name)},"decl":${range(declaration)},"loc":${range(body)},"line":${body[0]}}`,
  );
  const branchMap = byBlock(
    ({ kind, span, arms }) =>
      `{"loc":${range(span)},"type":${JSON.stringify(kind)},"locations":[${arms.map((arm) => range(arm.span))}],"line":${span[0]}}`,
  );
  const countOf = ({ count }: { count: number }): number => count;
  return (
    `"statementMap":${statementMap},"fnMap":${fnMap},"branchMap":${branchMap},` +
    `"s":${keyed(statements, countOf)},"f":${keyed(functions, countOf)},"b":${byBlock(({ arms }) => `[${arms.map(countOf)}]`)}`
  );
}

/** LCOV has no columns, so each line stands for one statement. */
function detailFromLines({ lines, functions = [], branches }: FileCoverage): Detail {
  const spanOf = (line: number, endLine = 0): Span => [line || 1, 0, endLine || line || 1, 0];
  const grouped: BranchDetail[] = [];
  for (const [line, arms] of armsByLine(branches)) {
    arms.forEach(({ block, taken }, i) => {
      if (i === 0 || arms[i - 1].block !== block)
        grouped.push({ kind: 'branch', span: spanOf(line), block: grouped.length, arms: [] });
      grouped[grouped.length - 1].arms.push({ span: spanOf(line), count: Math.max(taken, 0) });
    });
  }
  return {
    statements: Array.from(lines.numbers, (line, i) => ({ span: spanOf(line), count: lines.counts[i] })),
    functions: functions.map(({ name, line, endLine, count }) => ({
      name,
      declaration: spanOf(line),
      body: spanOf(line, endLine),
      count,
    })),
    branches: grouped,
  };
}

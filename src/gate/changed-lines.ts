import type { AddedLines, FileChange, SourceLines } from '../change/types.ts';
import { countOfLine, indexOfLine } from '../coverage/lines.ts';
import { type Coverage, compareSpans, compareText, type FileCoverage, type Span } from '../coverage/model.ts';
import type { ChangeCoverage, ChangedFile } from './types.ts';

/** The coverage of the changed lines that can run, in the files that `coverage` has. */
export function coverageOfChange(
  changes: readonly FileChange[],
  coverage: Coverage,
  sourceOf: (path: string, added: AddedLines) => SourceLines | undefined,
): ChangeCoverage {
  const files = changes
    .flatMap(({ after, added }) => {
      const file = after !== undefined && added.size > 0 && coverage.get(after);
      return file ? changedFile(file, added, sourceOf(file.path, added)) : [];
    })
    .sort((a, b) => compareText(a.file.path, b.file.path));
  const tally = { hit: 0, found: 0 };
  for (const file of files) {
    tally.hit += file.tally.hit;
    tally.found += file.tally.found;
  }
  return { files, tally };
}

function changedFile(file: FileCoverage, added: AddedLines, source: SourceLines | undefined): ChangedFile {
  const { detail, lines } = file;
  const regions = detail && regionFinder(detail.statements, detail.functions);
  const countAround = (line: number, column: number): number | undefined => {
    if (regions) return regions(line, column)?.count;
    const start = source?.statementStart(line, column);
    // Some compilers put a statement's record on a later line than its first.
    const at = start === undefined ? undefined : indexOfLine(lines, start);
    return at !== undefined && lines.numbers[at] < line ? lines.counts[at] : undefined;
  };
  const missed: number[] = [];
  let found = 0;
  for (const [line, column] of added.entries()) {
    if (source?.isBlank(line)) continue;
    const count = countOfLine(lines, line) ?? (column === undefined ? undefined : countAround(line, column));
    if (count !== undefined) found++;
    if (count === 0) missed.push(line);
  }
  return { file, changed: [...added.keys()], tally: { hit: found - missed.length, found }, missed };
}

/**
 * Returns the function from a place, in ascending order, to the statement that it continues.
 * Inside a function, the statement that defines the function is not the one that runs.
 */
export function regionFinder<Statement extends { span: Span }>(
  statements: readonly Statement[],
  functions: readonly { body: Span }[],
): (line: number, column: number) => Statement | undefined {
  const regions: { span: Span; statement?: Statement }[] = [
    ...functions.map(({ body }) => ({ span: body })),
    ...statements.map((statement) => ({ span: statement.span, statement })),
  ];
  regions.sort((a, b) => compareSpans(a.span, b.span));
  const open: typeof regions = [];
  let next = 0;
  return (line, column) => {
    while (next < regions.length && regions[next].span[0] < line) open.push(regions[next++]);
    const hasEnded = ({ span }: (typeof regions)[number]): boolean => (span[2] - line || span[3] - column) <= 0;
    while (open.length > 0 && hasEnded(open[open.length - 1])) open.pop();
    return open.at(-1)?.statement;
  };
}

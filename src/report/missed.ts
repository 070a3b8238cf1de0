/** Each miss with its source text, and in words what never happened. */

import { plural, printable } from '../basics/messages.ts';
import { countUpTo } from '../basics/search.ts';
import { COLUMNS, pointAt } from '../basics/span.ts';
import { armsByLine } from '../coverage/branches.ts';
import { missOf } from '../coverage/conditions.ts';
import type { Outline } from '../coverage/function-rows.ts';

import { countOfLine } from '../coverage/lines.ts';
import { missedLines } from '../coverage/misses.ts';
import {
  type BranchDetail,
  compareSpans,
  type Detail,
  type FileCoverage,
  type FunctionCount,
  type Span,
  spanHolds,
} from '../coverage/model.ts';
import { isFullyCovered } from '../coverage/totals.ts';
import type { Render, RenderOptions, Report, TestedLines } from './report.ts';
import { sourceReader } from './source.ts';
import { paint } from './terminal.ts';

const MOST_MISSES = 100;
const LEAST_FOR_A_FILE = 5;
const MOST_LINES = 3;
const MOST_CHARACTERS = 120;
const END = COLUMNS - 1;

interface Miss {
  /** All that starts inside it goes without saying, unless it is `open`. */
  span: Span;

  open?: boolean;
  /** The line that it is listed at, if that is before its span. */
  from?: number;
  text: string;
}

type TextAt = (span: Span) => string;

const onLine = (line: number, text: string): Miss => ({ span: [line, END, line, END], open: true, text });

/** `unrun` are the statements that never ran, in order. */
function armMisses(
  { kind, span, arms }: BranchDetail,
  unrun: { starts: number[]; spans: Span[] },
  textAt: TextAt,
): Miss[] {
  const otherwise = arms.find((arm) => arm.span && compareSpans(arm.span, span) !== 0)?.span;
  return arms.flatMap(({ span: own, count }): Miss | [] => {
    if (count > 0) return [];
    if (kind === 'if' && !own) return onLine(span[0], 'the else path was never taken');
    if (!own) return onLine(span[0], 'a branch was never taken');
    if (kind === 'if' && own === otherwise) return { span: own, text: 'the else path was never taken' };
    if (kind === 'if') {
      const text = 'the if path was never taken';
      const first = unrun.spans[countUpTo(unrun.starts, pointAt(span[0], span[1]))];
      const [line, column] = otherwise ?? span.slice(2);
      const isInside = first && pointAt(first[0], first[1]) < pointAt(line, column);
      return isInside ? { span: [first[0], first[1], line, column], from: span[0], text } : onLine(span[0], text);
    }
    const subject = textAt(own) ? `\`${textAt(own)}\`` : 'an operand';
    const words = { switch: 'this case was never taken', 'default-arg': `the default ${subject} was never used` }[kind];
    return { span: own, text: words ?? `${subject} was never ${kind === 'cond-expr' ? 'chosen' : 'evaluated'}` };
  });
}

function fromDetail({ statements, functions, branches }: Detail, textAt: TextAt): Miss[] {
  const spans = statements.flatMap(({ span, count }) => (count > 0 ? [] : [span])).sort(compareSpans);
  const unrun = { spans, starts: spans.map(([line, column]) => pointAt(line, column)) };
  return [
    ...functions.flatMap(({ name, declaration, body, count }): Miss | [] =>
      count > 0
        ? []
        : { span: [declaration[0], declaration[1], body[2], body[3]], text: `${nameOf(name)} was never called` },
    ),
    ...branches.flatMap((branch) => armMisses(branch, unrun, textAt)),
    ...spans.map((span) => ({ span, text: NEVER_RAN })),
  ];
}

const NEVER_RAN = 'this never ran';

function nameOf(name: string): string {
  return name.startsWith('(anonymous') ? 'a function' : `\`${name}\``;
}

function fromLines(file: FileCoverage, outline: Outline | undefined): Miss[] {
  const ends = new Map(outline?.functions.toReversed().map(({ declaration, body }) => [declaration[0], body[2]]));
  const { numbers, counts } = file.lines;
  const all = file.functions ?? [];
  // Where its end is not recorded, a function reaches to the next line that ran.
  const endOf = (line: number): number => {
    let at = countUpTo(numbers, line);
    while (counts[at] === 0) at++;
    return Math.max(numbers[at - 1] ?? line, line);
  };
  const functions = all.flatMap((fn) => (fn.count === 0 && fn.line > 0 ? fn : []));
  const lastOf = ({ line, endLine }: FunctionCount, next?: FunctionCount): number =>
    endLine || Math.max(Math.min(endOf(line), ends.get(line) ?? (next?.line ?? END) - 1), line);
  const arms = [...armsByLine(file.branches)].flatMap(([line, all]) => {
    const missed = all.filter(({ taken }) => taken <= 0).length;
    const text = `${missed} of ${plural(all.length, 'branch')} ${missed === 1 ? 'was' : 'were'} never taken`;
    return missed > 0 && line > 0 && countOfLine(file.lines, line) !== 0 ? onLine(line, text) : [];
  });

  return [
    ...functions.map(
      (fn, at): Miss => ({
        span: [fn.line, 0, lastOf(fn, functions[at + 1]), END],
        text: `${nameOf(fn.name)} was never called`,
      }),
    ),
    ...arms,
    ...missedLines(file).map((line): Miss => ({ span: [line, 1, line, END], text: NEVER_RAN })),
  ];
}

/** The outermost misses, in order. Statements that follow each other are one. */
function missesOf(file: FileCoverage, textAt: TextAt, outlineOf: RenderOptions['outlineOf']): Miss[] {
  const { detail } = file;
  const places = new Map(
    detail?.decisions?.flatMap(({ line, conditions }) => conditions.map(({ text, span }) => [line + text, span])),
  );
  const deciding = new Set(
    file.conditions?.flatMap(({ line, counts }) => (counts[0] > 0 || counts[1] > 0 ? line : [])),
  );
  const conditions = (file.conditions ?? []).flatMap((condition): Miss | [] => {
    const isIdle = condition.size > 1 && !deciding.has(condition.line);
    const words = isIdle ? condition.index === 0 && 'no condition here ever decided the result' : missOf(condition);
    const [text, span] = [words, places.get(condition.line + condition.text)];
    if (!text || (!span && countOfLine(file.lines, condition.line) === 0)) return [];
    return span ? { span: [span[0], span[1], span[0], span[1]], open: true, text } : onLine(condition.line, text);
  });
  const all = [...(detail ? fromDetail(detail, textAt) : fromLines(file, outlineOf(file))), ...conditions];
  const { numbers, counts } = file.lines;
  const kept: Miss[] = [];
  let [around, next]: [Miss | undefined, number] = [undefined, 0];
  for (const miss of all.sort((a, b) => compareSpans(a.span, b.span))) {
    const [line, column] = miss.span;
    if (around && spanHolds(around.span, line, Math.min(column, END - 1))) continue;
    let ranBetween = false;
    for (; numbers[next] <= line; next++) ranBetween ||= counts[next] > 0;
    if (miss.text === NEVER_RAN && around?.text === NEVER_RAN && kept.at(-1) === around && !ranBetween)
      around.span = [around.span[0], around.span[1], miss.span[2], miss.span[3]];
    else {
      kept.push(miss);
      if (!miss.open) around = miss;
    }
  }
  return kept;
}

/** A test that ran the line of a miss, or the nearest line before it. */
function closeTest({ lines }: TestedLines, labels: string[], line: number): string | undefined {
  const namedAt = (at: number): string | undefined =>
    lines
      .get(at)
      ?.map((test) => labels[test])
      .sort((a, b) => Number(b.includes(' > ')) - Number(a.includes(' > ')))[0];
  const byDistance = [...lines.keys()].sort(
    (a, b) => (a > line ? a : line - a - 1e9) - (b > line ? b : line - b - 1e9),
  );
  return byDistance.length > 0 ? namedAt(byDistance[0]) : undefined;
}

function cut(text: string): string {
  return printable(text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text);
}

function excerpt(texts: string[], [first, column, last]: Span): string {
  const shown = texts
    .slice(first - 1, Math.min(last, first + MOST_LINES - 1))
    .map((text) => text.replaceAll('\t', '  '));
  const indent = Math.min(...shown.map((text) => text.search(/\S/)).filter((at) => at >= 0));
  // Of a minified line, the part that is meant.
  const start = (at: number): number => (at === 0 && column > MOST_CHARACTERS && column < END ? column : indent);
  const rows = shown.map((text, at) => `    ${cut(text.slice(start(at)))}`.trimEnd());
  if (shown.length > 0 && last - first >= MOST_LINES) rows.push(`    … to line ${last}`);
  return rows.map((row) => `${row}\n`).join('');
}

function* entriesOf(
  report: Report,
  file: FileCoverage,
  read: ReturnType<typeof sourceReader>,
  { colour, outlineOf }: RenderOptions,
) {
  const source = read(file.path);
  const texts =
    typeof source === 'string'
      ? []
      : String(source)
          .replace(/^\ufeff/, '')
          .split(/\r\n?|\n/);
  const textAt: TextAt = ([line, column, last, end]) =>
    cut(
      `${texts[line - 1]?.slice(column, last === line ? end : undefined) ?? ''}${last > line && texts.length > 0 ? '…' : ''}`,
    );
  const { tests } = report;
  let tested: TestedLines | undefined;
  for (const miss of missesOf(file, textAt, outlineOf)) {
    const { text, from = miss.span[0] } = miss;
    const span: Span = [from, from === miss.span[0] ? miss.span[1] : 0, miss.span[2], miss.span[3]];
    const print = (): string => {
      tested ??= tests && !tests.outdated.includes(file.path) ? tests.linesOf(file.path) : undefined;
      const test = tests && tested && closeTest(tested, tests.labels, span[0]);
      const heading = `${paint(`${printable(file.path)}:${span[0]}`, 'bold', colour)}  ${printable(text)}\n`;
      return `${heading}${excerpt(texts, span)}${test ? `    Closest test: ${cut(test)}\n` : ''}`;
    };
    yield { span, print };
  }
}

export const missed: Render = function* (report, options) {
  const read = sourceReader(report.root);
  const changes = new Map(report.change?.files.map(({ file, changed }) => [file.path, { file, changed }]));
  const measured = new Set(report.files.map(({ path }) => path));
  const unloaded = [...changes.values()].flatMap(({ file }) => (measured.has(file.path) ? [] : file));
  const files = [...report.files, ...unloaded].filter((file) => !isFullyCovered(file));
  const share = Math.max(LEAST_FOR_A_FILE, Math.floor(MOST_MISSES / files.length));
  const [inChange, others]: string[][] = [[], []];
  const cutFiles = new Set<string>();
  let leftOut = 0;
  for (const file of files.toSorted((a, b) => Number(changes.has(b.path)) - Number(changes.has(a.path)))) {
    const changed = changes.get(file.path)?.changed ?? [];
    // Past the limit only the number of misses is needed, and not their text.
    const isFull = others.length >= MOST_MISSES && changed.length === 0;
    let shown = 0;
    for (const { span, print } of entriesOf(report, file, isFull ? () => '' : read, options)) {
      const list = changed.some((line) => line >= span[0] && line <= span[2]) ? inChange : others;
      if (list.length < MOST_MISSES && (list === inChange || shown++ < share)) list.push(print());
      else leftOut += Number(!!cutFiles.add(file.path));
    }
  }
  if (report.change)
    yield inChange.length > 0 ? `In the change:\n\n${inChange.join('\n')}\n` : 'Nothing in the change was missed.\n\n';
  if (report.change && others.length > 0) yield 'Elsewhere:\n\n';
  yield others.join('\n');
  if (leftOut > 0)
    yield `\nNot shown: ${leftOut} more in ${plural(cutFiles.size, 'file')}. To see them, narrow the report with --include\n`;
  if (files.length === 0 && !report.change)
    yield report.files.length > 0 ? 'Nothing was missed.\n' : 'Nothing was measured.\n';
};

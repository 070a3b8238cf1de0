/** Shares a file's lines out among its functions. */
import { indexOfLine } from './lines.ts';
import {
  compareSpans,
  type Detail,
  type FileCoverage,
  type FunctionCount,
  type Span,
  spanHolds,
  type Tally,
} from './model.ts';

export interface FunctionRow extends Tally {
  name: string;
  line: number;
}

/** Where a file's statements and functions are, without counts. */
export interface Outline {
  statements: readonly { span: Span }[];
  functions: readonly { declaration: Span; body: Span }[];
}

/** For each of the file's lines, the index of the function that it belongs to. */
type Owners = number[];
const NOBODY = -1;

/** A row for each function that has lines, in source order. `source` is the outline of the file as it is now. */
export function functionRows(file: FileCoverage, source?: Outline): FunctionRow[] {
  const { functions = [] } = file;
  if (functions.length === 0) return [];
  const outline: Outline | Detail | undefined = file.detail ?? source;
  const owners = (outline && ownersByOutline(file, functions, outline)) ?? ownersByLine(file, functions);
  return rowsOf(file, functions, owners);
}

/** Rows from line numbers alone: many times faster, but without end lines a callback takes what follows it. */
export function roughFunctionRows(file: FileCoverage): FunctionRow[] {
  const { functions = [] } = file;
  return rowsOf(file, functions, ownersByLine(file, functions));
}

function rowsOf({ lines }: FileCoverage, functions: FunctionCount[], owners: Owners): FunctionRow[] {
  const rows = functions.map(({ name, line }) => ({ name, line, hit: 0, found: 0 }));
  for (let i = 0; i < owners.length; i++) {
    const owner = owners[i];
    if (owner === NOBODY) continue;
    rows[owner].found++;
    if (lines.counts[i] > 0 && functions[owner].count > 0) rows[owner].hit++;
  }
  return rows.filter(({ found }) => found > 0);
}

/**
 * A line belongs to the innermost function around its first statement. A line that starts outside all
 * functions belongs to the first that it runs into, as in `const twice = (n) => n * 2`.
 */
function ownersByOutline({ lines }: FileCoverage, functions: FunctionCount[], outline: Outline): Owners | undefined {
  const bodies = pairWithBodies(functions, outline);
  const starts = new Set(outline.statements.map(({ span }) => span[0]));
  if (!bodies || !lines.numbers.every((line) => starts.has(line))) return undefined;

  const owners: Owners = new Array(lines.numbers.length).fill(NOBODY);
  const open: typeof bodies = [];
  let next = 0;
  for (const [line, column] of outline.statements.map(({ span }) => span).sort(compareSpans)) {
    for (; next < bodies.length && (bodies[next].body[0] - line || bodies[next].body[1] - column) <= 0; next++) {
      open.push(bodies[next]);
    }
    while (open.length > 0 && !spanHolds(open[open.length - 1].body, line, column)) open.pop();
    const at = indexOfLine(lines, line);
    if (lines.numbers[at] === line && owners[at] === NOBODY) owners[at] = open.at(-1)?.owner ?? NOBODY;
  }
  return owners;
}

/** Pairs functions with the outline's by line and order, or gives up if the outline is of other source. */
function pairWithBodies(functions: FunctionCount[], outline: Outline): { owner: number; body: Span }[] | undefined {
  const byLine = new Map<number, Span[]>();
  for (const { declaration, body } of outline.functions.toReversed()) {
    const bodies = byLine.get(declaration[0]);
    if (bodies) bodies.push(body);
    else byLine.set(declaration[0], [body]);
  }
  const pairs = [];
  for (const [owner, { line }] of functions.entries()) {
    const body = byLine.get(line)?.pop();
    if (!body) return undefined;
    pairs.push({ owner, body });
  }
  return pairs.sort((a, b) => compareSpans(a.body, b.body));
}

/**
 * A line belongs to the nearest function above it that has not ended. A line that ran cannot be part of
 * a function that never did: it defines that function, or comes after it.
 */
function ownersByLine({ lines }: FileCoverage, functions: FunctionCount[]): Owners {
  const owners: Owners = new Array(lines.numbers.length);
  const open: number[] = [];
  let depth = 0;
  for (let i = 0, next = 0; i < owners.length; i++) {
    const line = lines.numbers[i];
    for (; next < functions.length && functions[next].line <= line; next++) {
      if (depth > 0 && functions[open[depth - 1]].endLine === 0) depth--;
      if (functions[next].line > 0) open[depth++] = next;
    }
    while (depth > 0 && (functions[open[depth - 1]].endLine || line) < line) depth--;
    owners[i] = depth > 0 ? open[depth - 1] : NOBODY;
    if (depth === 0 || lines.counts[i] === 0 || functions[owners[i]].count > 0) continue;
    const around = depth > 1 ? functions[open[depth - 2]] : undefined;
    owners[i] = around?.count && around.endLine >= line ? open[depth - 2] : NOBODY;
  }
  return owners;
}

/**
 * How each part of a file's coverage is packed: first its _shape_, which is all but the counts, and then those.
 * Shards of one project mostly have the same shapes, and then merging them is adding the counts.
 */
import { NO_LABELS, ROW_SIZE, TAKEN } from '../branches.ts';
import { CALLS, FUNCTION_ROW, type FunctionTable } from '../function-table.ts';
import type { BranchDetail, Branches, Detail, Lines, Span } from '../model.ts';
import type { Packer, Unpacker } from './packing.ts';

export interface Part<T, Unpacked extends T = T> {
  /** How many records its measure has. Their counts come first. */
  found(value: T): number;
  packShape(value: T, out: Packer): void;
  /** Returns how many of the records were hit. */
  packCounts(value: T, out: Packer): number;
  unpack(found: number, shape: Unpacker, counts: Unpacker): Unpacked;
}

export const LINES: Part<Lines> = {
  found: ({ numbers }) => numbers.length,
  packShape({ numbers, checksums }, out) {
    out.ascending(numbers, 1);
    out.number(checksums ? 1 : 0);
    for (let i = 0; checksums && i < checksums.length; i++) {
      out.number(checksums[i] >>> 16);
      out.number(checksums[i] & 0xffff);
    }
  },
  packCounts: ({ counts }, out) => out.column(counts, 0, 1),
  unpack(found, shape, counts) {
    const both = new Float64Array(found * 2);
    const lines: Lines = { numbers: both.subarray(0, found), counts: both.subarray(found) };
    shape.ascending(lines.numbers, 1);
    counts.column(lines.counts, 0, 1);
    if (shape.number()) lines.checksums = new Uint32Array(found).map(() => shape.number() * 0x10000 + shape.number());
    return lines;
  },
};

export const BRANCHES: Part<Branches> = {
  found: ({ rows }) => rows.length / ROW_SIZE,
  packShape({ rows, labels }, out) {
    out.ascending(rows, ROW_SIZE);
    for (let field = 1; field < TAKEN; field++) out.column(rows, field, ROW_SIZE);
    out.number(labels.length);
    for (const label of labels) out.text(label);
  },
  packCounts: ({ rows }, out) => out.column(rows, TAKEN, ROW_SIZE),
  unpack(found, shape, counts) {
    const rows = new Float64Array(found * ROW_SIZE);
    shape.ascending(rows, ROW_SIZE);
    for (let field = 1; field < TAKEN; field++) shape.column(rows, field, ROW_SIZE);
    counts.column(rows, TAKEN, ROW_SIZE);
    const labels = shape.number();
    return { rows, labels: labels > 0 ? times(labels, () => shape.text()) : NO_LABELS };
  },
};

export const FUNCTIONS: Part<FunctionTable, FunctionTable<string>> = {
  found: ({ rows }) => rows.length / FUNCTION_ROW,
  packShape({ rows, names }, out) {
    for (let field = 0; field < CALLS; field++) out.column(rows, field, FUNCTION_ROW);
    out.text(names);
  },
  packCounts: ({ rows }, out) => out.column(rows, CALLS, FUNCTION_ROW),
  unpack(found, shape, counts) {
    const rows = new Float64Array(found * FUNCTION_ROW);
    for (let field = 0; field < CALLS; field++) shape.column(rows, field, FUNCTION_ROW);
    counts.column(rows, CALLS, FUNCTION_ROW);
    return { rows, names: shape.text() };
  },
};

/** Its names stand in one text, which is faster to write and to read than many. Each item has its name's length. */
export const DETAIL: Part<Detail> = {
  found: ({ statements }) => statements.length,
  packShape({ statements, functions, branches }, out) {
    let line = 0;
    const packSpan = (span: Span): void => {
      out.signed(span[0] - line);
      line = span[0];
      out.number(span[1]);
      out.signed(span[2] - line);
      out.number(span[3]);
    };
    out.text(functions.map(({ name }) => name).join('') + branches.map(({ kind }) => kind).join(''));
    for (const { span } of statements) packSpan(span);
    out.number(functions.length);
    for (const { name, declaration, body } of functions) {
      out.number(name.length);
      packSpan(declaration);
      packSpan(body);
    }
    out.number(branches.length);
    for (const { kind, span, block, arms } of branches) {
      out.number(kind.length);
      packSpan(span);
      out.number(block);
      out.number(arms.length);
      for (const arm of arms) {
        out.number(arm.span ? 1 : 0);
        if (arm.span) packSpan(arm.span);
      }
    }
  },
  packCounts({ statements, functions, branches }, out) {
    let hit = 0;
    for (const { count } of statements) {
      if (count > 0) hit++;
      out.number(count);
    }
    for (const { count } of functions) out.number(count);
    for (const { arms } of branches) for (const { count } of arms) out.number(count);
    return hit;
  },
  unpack(found, shape, counts) {
    const names = shape.text();
    let end = 0;
    const name = (): string => {
      const start = end;
      end += shape.number();
      return names.slice(start, end);
    };
    let line = 0;
    const span = (): Span => {
      line += shape.signed();
      return [line, shape.number(), line + shape.signed(), shape.number()];
    };
    const arm = (): BranchDetail['arms'][number] => ({ span: shape.number() ? span() : null, count: counts.number() });
    return {
      statements: times(found, () => ({ span: span(), count: counts.number() })),
      functions: times(shape.number(), () => ({
        name: name(),
        declaration: span(),
        body: span(),
        count: counts.number(),
      })),
      branches: times(shape.number(), () => ({
        kind: name(),
        span: span(),
        block: shape.number(),
        arms: times(shape.number(), arm),
      })),
    };
  },
};

function times<T>(length: number, make: () => T): T[] {
  const items = new Array<T>(length);
  for (let i = 0; i < length; i++) items[i] = make();
  return items;
}

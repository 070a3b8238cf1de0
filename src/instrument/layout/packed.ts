/** A layout as three flat lists of numbers, which are stored and read back without parsing. */
import type { Layout, Span } from './layout.ts';

export type { Layout };

export interface PackedLayout {
  slots: number;
  /** For each, `STATEMENT_SIZE` numbers: its slot, its span. */
  statements: Uint32Array;
  /** For each, `FUNCTION_SIZE` numbers: its slot, the spans of its declaration and its body. */
  functions: Uint32Array;
  names: string[];
  /** For each arm, `ARM_SIZE` numbers: its slot, its branch's span, block and kind, its own span or zeros. */
  arms: Uint32Array;
  kinds: string[];
  decisions?: Layout['decisions'];
}

export const STATEMENT_SIZE = 5;
export const FUNCTION_SIZE = 9;
export const ARM_SIZE = 11;
/** Where, within an item, its fields start. */
export const SPAN = 1;
export const BODY = 5;
export const BLOCK = 5;
export const KIND = 6;
export const ARM_SPAN = 7;

export function packLayout({ slots, statements, functions, branches, decisions }: Layout): PackedLayout {
  const packed: PackedLayout = {
    slots,
    statements: new Uint32Array(statements.length * STATEMENT_SIZE),
    functions: new Uint32Array(functions.length * FUNCTION_SIZE),
    names: functions.map(({ name }) => name),
    arms: new Uint32Array(branches.reduce((sum, { arms }) => sum + arms.length, 0) * ARM_SIZE),
    kinds: [...new Set(branches.map(({ kind }) => kind))],
    decisions,
  };
  statements.forEach(({ span, slot }, i) => {
    packed.statements[i * STATEMENT_SIZE] = slot;
    putSpan(packed.statements, i * STATEMENT_SIZE + SPAN, span);
  });
  functions.forEach(({ declaration, body, slot }, i) => {
    packed.functions[i * FUNCTION_SIZE] = slot;
    putSpan(packed.functions, i * FUNCTION_SIZE + SPAN, declaration);
    putSpan(packed.functions, i * FUNCTION_SIZE + BODY, body);
  });
  let at = 0;
  for (const { kind, span, block, arms } of branches) {
    for (const arm of arms) {
      packed.arms[at] = arm.slot;
      putSpan(packed.arms, at + SPAN, span);
      packed.arms[at + BLOCK] = block;
      packed.arms[at + KIND] = packed.kinds.indexOf(kind);
      if (arm.span) putSpan(packed.arms, at + ARM_SPAN, arm.span);
      at += ARM_SIZE;
    }
  }
  return packed;
}

function putSpan(list: Uint32Array, at: number, span: Span): void {
  for (let i = 0; i < span.length; i++) list[at + i] = span[i];
}

export function spanAt(list: Uint32Array, at: number): Span {
  return [list[at], list[at + 1], list[at + 2], list[at + 3]];
}

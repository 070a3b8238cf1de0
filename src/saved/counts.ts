/** A file's counts as a saved run holds them: each item has a count of its own, whichever shared a counter. */
import { fileFromDetail, mergeDetail } from '../coverage/detail.ts';
import { type Counts, countedFile, countsOf, detailOf } from '../coverage/from-layout.ts';
import { addCounts, type FileCoverage, MAX_COUNT } from '../coverage/model.ts';
import { ARM_SIZE, FUNCTION_SIZE, KIND, STATEMENT_SIZE } from '../instrument/layout/packed.ts';
import type { SavedCounts, SavedLayout } from './types.ts';

/** An item is saved as it is packed, without the slot in front. */
const SLOT = 1;

export function savedCountsOf(file: FileCoverage): SavedCounts {
  const { layout, counts: bySlot } = countsOf(file);
  const counts: number[] = [];
  const takeCount = (slot: number): unknown => counts.push(Math.min(bySlot[slot], MAX_COUNT));
  const withoutSlots = (items: Uint32Array, size: number): number[] => {
    const rest = new Array<number>((items.length / size) * (size - SLOT));
    for (let at = 0, next = 0; at < items.length; at += size) {
      takeCount(items[at]);
      for (let field = SLOT; field < size; field++) rest[next++] = items[at + field];
    }
    return rest;
  };
  const saved: SavedLayout = {
    statements: withoutSlots(layout.statements, STATEMENT_SIZE),
    functions: withoutSlots(layout.functions, FUNCTION_SIZE),
    names: layout.names,
    arms: withoutSlots(layout.arms, ARM_SIZE),
    kinds: layout.kinds,
    decisions: layout.decisions?.map(({ line, shape, conditions }) => {
      for (const { slots } of conditions) for (const slot of slots) takeCount(slot);
      return { line, shape, conditions: conditions.map(({ span, text }) => ({ span, text })) };
    }),
  };
  return { layout: saved, counts };
}

function packed({ layout, counts }: SavedCounts): Counts {
  let slots = 0;
  const withSlots = (rest: number[], size: number): Uint32Array => {
    const items = new Uint32Array((rest.length / (size - SLOT)) * size);
    for (let at = 0, next = 0; at < items.length; at++) items[at] = at % size === 0 ? slots++ : rest[next++];
    return items;
  };
  return {
    layout: {
      statements: withSlots(layout.statements, STATEMENT_SIZE),
      functions: withSlots(layout.functions, FUNCTION_SIZE),
      names: layout.names,
      arms: withSlots(layout.arms, ARM_SIZE),
      kinds: layout.kinds,
      decisions: layout.decisions?.map((decision) => ({
        ...decision,
        conditions: decision.conditions.map((condition) => ({ ...condition, slots: [slots++, slots++] })),
      })),
      slots,
    },
    counts: Float64Array.from(counts),
  };
}

export function fileOf(path: string, saved: SavedCounts): FileCoverage {
  const { layout, counts } = packed(saved);
  return countedFile(path, layout, counts);
}

/** Whether the lists hold whole items. */
export function isConsistent({ statements, functions, names, arms, kinds, decisions = [] }: SavedLayout): boolean {
  return (
    statements.length % (STATEMENT_SIZE - SLOT) === 0 &&
    functions.length === names.length * (FUNCTION_SIZE - SLOT) &&
    arms.length % (ARM_SIZE - SLOT) === 0 &&
    arms.every((value, at) => at % (ARM_SIZE - SLOT) !== KIND - SLOT || value < kinds.length) &&
    decisions.every(({ conditions }) => conditions.length > 0)
  );
}

export function numberOfCounts({ statements, names, arms, decisions = [] }: SavedLayout): number {
  const outcomes = decisions.reduce((sum, { conditions }) => sum + 2 * conditions.length, 0);
  return statements.length / (STATEMENT_SIZE - SLOT) + names.length + arms.length / (ARM_SIZE - SLOT) + outcomes;
}

function areEqual<T>(a: readonly T[], b: readonly T[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

export function haveSameLayout({ layout: a }: SavedCounts, { layout: b }: SavedCounts): boolean {
  if (a === b) return true;
  return (
    areEqual(a.statements, b.statements) &&
    areEqual(a.functions, b.functions) &&
    areEqual(a.names, b.names) &&
    areEqual(a.arms, b.arms) &&
    areEqual(a.kinds, b.kinds) &&
    JSON.stringify(a.decisions) === JSON.stringify(b.decisions)
  );
}

export function haveSameCounts(a: SavedCounts, b: SavedCounts): boolean {
  return areEqual(a.counts, b.counts) && haveSameLayout(a, b);
}

/** Adds the counts of one source to `sum`. The layouts differ only where the runs were told to measure other things. */
export function addTo(sum: SavedCounts, more: SavedCounts): void {
  if (haveSameLayout(sum, more)) {
    for (let i = 0; i < more.counts.length; i++) sum.counts[i] = addCounts(sum.counts[i], more.counts[i]);
    return;
  }
  // A file that never loaded was laid out without the options of the runner that has now run it.
  const [weRan, theyRan] = [sum, more].map(({ counts }) => counts.some((count) => count > 0));
  if (weRan !== theyRan) {
    if (theyRan) Object.assign(sum, { layout: more.layout, counts: more.counts.slice() });
    return;
  }
  const [ours, theirs] = [sum, more].map(packed).map(({ layout, counts }) => detailOf(layout, counts));
  const detail = mergeDetail(ours, theirs);
  // A run that leaves some branches out gives their numbers to others.
  if (new Set(detail.branches.map(({ block }) => block)).size < detail.branches.length)
    detail.branches = detail.branches.map((branch, block) => ({ ...branch, block }));
  Object.assign(sum, savedCountsOf(fileFromDetail('', detail)));
}

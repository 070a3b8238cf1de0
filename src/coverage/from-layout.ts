/** Joins a packed layout with its counts. */

import {
  ARM_SIZE,
  ARM_SPAN,
  BLOCK,
  BODY,
  FUNCTION_SIZE,
  KIND,
  type Layout,
  type PackedLayout,
  packLayout,
  SPAN,
  STATEMENT_SIZE,
  spanAt,
} from '../instrument/layout/packed.ts';
import { conditionsOf } from './conditions.ts';
import { RecordDeriver } from './detail.ts';
import { compareSpans, compareText, type Detail, type FileCoverage } from './model.ts';
import { countRecords } from './totals.ts';

export interface Counts {
  layout: PackedLayout;
  counts: Float64Array;
}

const origins = new WeakMap<FileCoverage, Counts>();

/**
 * The same as `fileFromDetail(path, detailOf(layout, counts))`, but the detail is made each time a report asks
 * for it: its objects are most of the time that collecting takes. Without counts, nothing ran.
 */
export function countedFile(
  path: string,
  layout: PackedLayout,
  counts: Float64Array = new Float64Array(layout.slots),
): FileCoverage {
  const { statements, functions, arms } = layout;
  const records = new RecordDeriver();
  let hit = 0;
  for (let at = 0; at < statements.length; at += STATEMENT_SIZE) {
    const count = counts[statements[at]];
    if (count > 0) hit++;
    records.addStatement(statements[at + SPAN], count);
  }
  layout.names.forEach((name, i) => {
    const at = i * FUNCTION_SIZE;
    records.addFunction(name, functions[at + SPAN], functions[at + BODY + 2], counts[functions[at]]);
  });
  for (let at = 0, arm = 0; at < arms.length; at += ARM_SIZE) {
    arm = at > 0 && arms[at + BLOCK] === arms[at - ARM_SIZE + BLOCK] ? arm + 1 : 0;
    records.addArm(arms[at + SPAN], arms[at + BLOCK], arm, counts[arms[at]]);
  }

  const file = records.take(path);
  const decisions = decisionsOf(layout, counts);
  const counted: FileCoverage = {
    ...file,
    conditions: decisions && conditionsOf(decisions),
    countRecords: (measure) =>
      measure === 'statements' ? { hit, found: statements.length / STATEMENT_SIZE } : countRecords(file, measure),
    get detail() {
      return detailOf(layout, counts);
    },
  };
  origins.set(counted, { layout, counts });
  return counted;
}

function decisionsOf({ decisions }: PackedLayout, counts: Float64Array): Detail['decisions'] {
  return decisions?.map(({ line, shape, conditions }) => ({
    line,
    shape,
    conditions: conditions.map(({ span, text, slots }) => ({
      span,
      text,
      counts: [counts[slots[0]], counts[slots[1]]],
    })),
  }));
}

export function detailOf(layout: PackedLayout, counts: Float64Array = new Float64Array(layout.slots)): Detail {
  const { statements, functions, arms } = layout;
  const detail: Detail = { statements: [], functions: [], branches: [] };
  if (layout.decisions) detail.decisions = decisionsOf(layout, counts);
  for (let at = 0; at < statements.length; at += STATEMENT_SIZE) {
    detail.statements.push({ span: spanAt(statements, at + SPAN), count: counts[statements[at]] });
  }
  layout.names.forEach((name, i) => {
    const at = i * FUNCTION_SIZE;
    detail.functions.push({
      name,
      declaration: spanAt(functions, at + SPAN),
      body: spanAt(functions, at + BODY),
      count: counts[functions[at]],
    });
  });
  for (let at = 0; at < arms.length; at += ARM_SIZE) {
    const block = arms[at + BLOCK];
    if (detail.branches.at(-1)?.block !== block) {
      detail.branches.push({ kind: layout.kinds[arms[at + KIND]], span: spanAt(arms, at + SPAN), block, arms: [] });
    }
    const span = arms[at + ARM_SPAN] === 0 ? null : spanAt(arms, at + ARM_SPAN);
    detail.branches[detail.branches.length - 1].arms.push({ span, count: counts[arms[at]] });
  }
  return detail;
}

/** The other way: the layout and counts of a file that a run measured. */
export function countsOf(file: FileCoverage): Counts {
  return origins.get(file) ?? countsOfDetail(file.detail ?? { statements: [], functions: [], branches: [] });
}

/** The one form of a file's counts, whichever slots were shared where it ran. */
export function withOwnSlots({ layout, counts }: Counts): Counts {
  return countsOfDetail(detailOf(layout, counts));
}

function countsOfDetail(detail: Detail): Counts {
  const { layout, counts } = layoutOfDetail(detail);
  return { layout: packLayout(layout), counts: Float64Array.from(counts) };
}

/** Each item gets a slot of its own. */
export function layoutOfDetail({ statements, functions, branches, decisions }: Detail): {
  layout: Layout;
  counts: number[];
} {
  const counts: number[] = [];
  const slotOf = (count: number): number => counts.push(count) - 1;
  const items: Omit<Layout, 'slots'> = {
    decisions: decisions
      ?.toSorted((a, b) => compareSpans(a.conditions[0].span, b.conditions[0].span) || compareText(a.shape, b.shape))
      .map(({ line, shape, conditions }) => ({
        line,
        shape,
        conditions: conditions.map(({ span, text, counts: both }) => ({
          span,
          text,
          slots: [slotOf(both[0]), slotOf(both[1])],
        })),
      })),
    statements: statements
      .toSorted((a, b) => compareSpans(a.span, b.span))
      .map(({ span, count }) => ({ span, slot: slotOf(count) })),
    functions: functions
      .toSorted((a, b) => compareSpans(a.declaration, b.declaration))
      .map(({ name, declaration, body, count }) => ({ name, declaration, body, slot: slotOf(count) })),
    branches: branches
      .toSorted((a, b) => a.block - b.block)
      .map(({ kind, span, block, arms }) => ({
        kind,
        span,
        block,
        arms: arms.map((arm) => ({ span: arm.span, slot: slotOf(arm.count) })),
      })),
  };
  return { layout: { ...items, slots: counts.length }, counts };
}

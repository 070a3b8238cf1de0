/** Joins a packed layout with its counts. */
import { BranchCollector } from '../coverage/branches.ts';
import { functionsFrom, withUniqueNames } from '../coverage/functions.ts';
import { LineCollector } from '../coverage/lines.ts';
import type { Detail, FileCoverage, FunctionCount } from '../coverage/model.ts';
import { countRecords } from '../coverage/totals.ts';
import {
  ARM_SIZE,
  ARM_SPAN,
  BLOCK,
  BODY,
  FUNCTION_SIZE,
  KIND,
  type PackedLayout,
  SPAN,
  STATEMENT_SIZE,
  spanAt,
} from '../instrument/packed-layout.ts';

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
  const lines = new LineCollector();
  let hit = 0;
  for (let at = 0, highest = 0; at < statements.length; at += STATEMENT_SIZE) {
    const count = counts[statements[at]];
    if (count > 0) hit++;
    if (count > highest) highest = count;
    // Statements are in source order, so those of a line stand together.
    if (statements[at + SPAN] === statements[at + STATEMENT_SIZE + SPAN]) continue;
    lines.add(statements[at + SPAN], highest);
    highest = 0;
  }

  const called = layout.names.map((name, i): FunctionCount => {
    const at = i * FUNCTION_SIZE;
    return {
      name,
      line: functions[at + SPAN],
      endLine: functions[at + BODY + 2],
      rank: 0,
      count: counts[functions[at]],
    };
  });

  const branches = new BranchCollector();
  for (let at = 0, arm = 0; at < arms.length; at += ARM_SIZE) {
    arm = at > 0 && arms[at + BLOCK] === arms[at - ARM_SIZE + BLOCK] ? arm + 1 : 0;
    branches.add(arms[at + SPAN], arms[at + BLOCK], arm, counts[arms[at]]);
  }

  const file = {
    path,
    lines: lines.take(),
    functions: functionsFrom(withUniqueNames(called)),
    branches: branches.take(),
  };
  return {
    ...file,
    countRecords: (measure) =>
      measure === 'statements' ? { hit, found: statements.length / STATEMENT_SIZE } : countRecords(file, measure),
    get detail() {
      return detailOf(layout, counts);
    },
  };
}

export function detailOf(layout: PackedLayout, counts: Float64Array = new Float64Array(layout.slots)): Detail {
  const { statements, functions, arms } = layout;
  const detail: Detail = { statements: [], functions: [], branches: [] };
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

/** Joins a packed layout with its counts. */
import { RecordDeriver } from '../coverage/detail.ts';
import type { Detail, FileCoverage } from '../coverage/model.ts';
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

/** For an original that dascov cannot lay out, the generated code's layout is the best there is. */

import type { Detail, Span } from '../coverage/model.ts';
import { PROP_KIND } from '../instrument/fast/prop-defaults.ts';
import { type Source, tracing } from './sources.ts';

/** Moves what starts in one source to its place there, and drops the rest. */
export function mapForward(generated: Detail, { forward: [map, index] }: Source): Detail {
  const place = (line: number, column: number): [number, number] | undefined => {
    const segment = tracing().traceSegment(map, line - 1, column);
    return segment && segment.length !== 1 && segment[1] === index ? [segment[2] + 1, segment[3]] : undefined;
  };
  const move = (span: Span): Span | undefined => {
    const [start, end] = [place(span[0], span[1]), place(span[2], Math.max(span[3] - 1, 0))];
    if (!start) return undefined;
    const last = end && (end[0] - start[0] || end[1] - start[1]) > 0 ? end : start;
    return [...start, last[0], last[1] + 1];
  };
  return {
    statements: generated.statements.flatMap((statement) => {
      const span = move(statement.span);
      return span ? { ...statement, span } : [];
    }),
    functions: generated.functions.flatMap((fn) => {
      const declaration = move(fn.declaration);
      return declaration ? { ...fn, declaration, body: move(fn.body) ?? declaration } : [];
    }),
    branches: generated.branches.flatMap((branch) => {
      const span = move(branch.span);
      const arms = branch.arms.map((arm) => ({ ...arm, span: (arm.span && move(arm.span)) ?? null }));
      return span && !branch.kind.startsWith(PROP_KIND) ? { ...branch, span, arms } : [];
    }),
  };
}

/** Moves what V8 has counted for Jest's own coverage back to the code without dascov's counters. */
import { countUpTo } from '../../basics/search.ts';
import { type Edits, WayBack } from '../../instrument/maps/edits.ts';
import { Positions } from '../../instrument/syntax/positions.ts';
import type { Runtime, V8Range, V8Script } from './shapes.ts';
import { treatments } from './transforms.ts';

export function hideFromV8(runtime: Runtime): void {
  const { getAllV8CoverageInfoCopy } = runtime;
  runtime.getAllV8CoverageInfoCopy = () => getAllV8CoverageInfoCopy.call(runtime).map(withoutCounters);
}

function withoutCounters(script: V8Script): V8Script {
  const { codeTransformResult: given, result } = script;
  const { plain, measured } = treatments.get(result.url) ?? {};
  const edits = measured?.edits();
  if (!given || !plain || !edits) return script;
  // Jest 29 runs the code inside a wrapper, which V8's offsets include.
  const wrapper = given.wrapperLength ?? 0;
  const back = offsetsBack(given.code, plain.code, edits);
  const move = (offset: number): number => (offset <= wrapper ? offset : wrapper + back(offset - wrapper));
  const functions = result.functions.flatMap((fn) => {
    const moved = fn.ranges.map((range) => ({
      ...range,
      startOffset: move(range.startOffset),
      endOffset: move(range.endOffset),
    }));
    const ranges = joined(moved.filter(({ startOffset, endOffset }) => startOffset < endOffset));
    return moved[0].startOffset < moved[0].endOffset ? { ...fn, ranges } : [];
  });
  return { codeTransformResult: { ...given, ...plain }, result: { ...result, functions } };
}

function offsetsBack(edited: string, plain: string, edits: Edits): (offset: number) => number {
  const [from, to] = [edited, plain].map((text) => new Positions(text).lineStarts);
  const back = new WayBack(edits);
  return (offset) => {
    const line = countUpTo(from, offset) - 1;
    return (to[line] ?? plain.length) + back.column(line, offset - from[line]);
  };
}

/** V8 makes one range of two that touch and have the same count. An added `else` may have stood between them. */
function joined(ranges: V8Range[]): V8Range[] {
  const kept: V8Range[] = [];
  const open: V8Range[] = [];
  for (const range of ranges) {
    let sibling: V8Range | undefined;
    while (open.length > 1 && open[open.length - 1].endOffset <= range.startOffset) sibling = open.pop();
    if (sibling?.endOffset === range.startOffset && sibling.count === range.count) {
      sibling.endOffset = range.endOffset;
      open.push(sibling);
    } else {
      kept.push(range);
      open.push(range);
    }
  }
  return kept;
}

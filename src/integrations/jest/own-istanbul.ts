/** Takes dascov's counters out of what Jest's own default coverage has counted. */
import { createRequire } from 'node:module';
import { type Edits, WayBack } from '../../instrument/maps/edits.ts';
import { withOriginalBuiltIns } from '../../runtime/original-built-ins.ts';
import { type SourceMap, unedited } from './maps.ts';
import type { Runtime } from './shapes.ts';
import { treatments } from './transforms.ts';

interface Place {
  line?: number;
  column?: number;
}
interface Range {
  start: Place;
  end: Place;
}

interface FileData {
  statementMap: Record<string, Range>;
  fnMap: Record<string, { decl: Range; loc: Range }>;
  branchMap: Record<string, { type: string; loc: Range; locations: Range[] }>;
  s: Record<string, unknown>;
  f: Record<string, unknown>;
  b: Record<string, unknown>;
  inputSourceMap?: SourceMap;
}

export function hideFromIstanbul(runtime: Runtime): void {
  const { getAllCoverageInfoCopy } = runtime;
  runtime.getAllCoverageInfoCopy = () => {
    const coverage = getAllCoverageInfoCopy.call(runtime);
    for (const [file, data] of Object.entries(coverage ?? {})) {
      const treatment = treatments.get(file);
      const edits = treatment && !treatment.plain && treatment.measured.edits();
      if (edits) withOriginalBuiltIns(() => removeCounters(data as FileData, file, edits));
    }
    return coverage;
  };
}

/** Returns the function from a place that istanbul gives to its line, from 0, and column in the text with counters. */
function tracer(map: SourceMap | undefined): (line: number, column: number) => readonly [number, number] | undefined {
  if (!map) return (line, column) => [line, column];
  const tracing: typeof import('@jridgewell/trace-mapping') = createRequire(import.meta.url)(
    '@jridgewell/trace-mapping',
  );
  const traced = new tracing.TraceMap({ version: 3, names: [], ...map });
  return (line, column) => {
    const segment = tracing.traceSegment(traced, line, column);
    return segment && segment.length !== 1 ? [segment[2], segment[3]] : undefined;
  };
}

function removeCounters(data: FileData, file: string, edits: Edits): void {
  const back = new WayBack(edits);
  const trace = tracer(data.inputSourceMap);
  /** The line and column of a place in the source, if the place lies in inserted text. */
  const insertionAt = ({ line, column }: Place, offset: number): string | undefined => {
    const found = line !== undefined && column !== undefined && trace(line - 1, Math.max(column + offset, 0));
    const at = found && back.column(found[0], found[1]);
    return found && back.wasInserted ? `${found[0]}:${at}` : undefined;
  };
  const isInserted = ({ start, end }: Range): boolean => {
    const at = insertionAt(start, 0);
    return at !== undefined && at === insertionAt(end, -1);
  };
  const keep = <T>(items: Record<string, T>, counts: Record<string, unknown>, rangeOf: (item: T) => Range): void => {
    const kept = Object.keys(items).flatMap((id) =>
      isInserted(rangeOf(items[id])) ? [] : [[items[id], counts[id]] as const],
    );
    for (const id of Object.keys(items)) for (const table of [items, counts]) delete table[id];
    kept.forEach(([item, count], id) => {
      [items[id], counts[id]] = [item, count];
    });
  };
  keep(data.statementMap, data.s, (range) => range);
  keep(data.fnMap, data.f, ({ loc }) => loc);
  keep(data.branchMap, data.b, ({ loc }) => loc);
  const branches = Object.values(data.branchMap);
  for (const { type, locations } of branches) {
    if (type === 'if' && locations[1] && isInserted(locations[1])) locations[1] = { start: {}, end: {} };
  }

  if (data.inputSourceMap) {
    data.inputSourceMap = unedited(data.inputSourceMap, file, edits);
    return;
  }
  const ranges = [
    ...Object.values(data.statementMap),
    ...Object.values(data.fnMap).flatMap(({ decl, loc }) => [decl, loc]),
    ...branches.flatMap(({ loc, locations }) => [loc, ...locations]),
  ];
  for (const place of new Set(ranges.flatMap(({ start, end }) => [start, end]))) {
    if (place.line !== undefined && place.column !== undefined)
      place.column = back.column(place.line - 1, place.column);
  }
}

/** Follows a source map from the counts of compiled code to its original files. */
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TraceMap } from '@jridgewell/trace-mapping';
import { isSourcePath } from '../../basics/paths.ts';
import type { Detail, Span } from '../../coverage/model.ts';
import type { EngineChoice } from '../../instrument/instrument.ts';
import type { FileRecord } from '../../runtime/counters/record.ts';
import { detailOf } from '../counted.ts';
import { layoutOfSource } from '../layouts.ts';
import { GeneratedCode, type Mapping, project } from './projection.ts';

type Tracing = typeof import('@jridgewell/trace-mapping');

interface Context {
  root: string;
  selects(file: string): boolean;
  engine: EngineChoice;
  /** `problem` starts with its line number. */
  warn(file: string, problem: string): void;
  /** Names a file that ran, and whose counts cannot be reported. */
  lose(file: string, why: string): void;
}

/** The counts of each selected original, by its real path. Returns nothing for a map that maps nothing. */
export function originalsOf(
  record: FileRecord & Required<Pick<FileRecord, 'map'>>,
  counts: Float64Array | undefined,
  context: Context,
): [file: string, detail: Detail][] | undefined {
  const originals = followMap(record.map, detailOf(record.layout, counts), context);
  if (!originals) context.warn(record.file, ' its source map is broken, so the generated file is reported');
  return originals;
}

function followMap(
  { json, folder }: NonNullable<FileRecord['map']>,
  generated: Detail,
  { root, selects, engine, warn }: Context,
): [file: string, detail: Detail][] | undefined {
  const tracing: Tracing = createRequire(import.meta.url)('@jridgewell/trace-mapping');
  const code = new GeneratedCode(generated);
  let map: TraceMap;
  let mappings: Mapping[][];
  try {
    map = new tracing.AnyMap(json);
    mappings = mappingsBySource(map, code, tracing);
  } catch {
    return undefined;
  }
  const originals: [string, Detail][] = [];
  let lacksMappings = false;
  map.sources.forEach((source, index) => {
    const file = source ? locate(source, map.sourceRoot, folder, root) : undefined;
    if (!file || !selects(file)) return;
    const isMapped = mappings[index].length > 0;
    try {
      if (!isSourcePath(file)) throw new Error('another language');
      const { layout, warnings } = layoutOfSource(
        file,
        map.sourcesContent?.[index] ?? readFileSync(file, 'utf8'),
        engine,
      );
      for (const warning of warnings) warn(file, warning);
      // A file of types alone rightly has no mapping.
      if (layout && (isMapped || layout.statements.length === 0))
        originals.push([file, project(layout, mappings[index], code)]);
      else if (layout) lacksMappings = true;
    } catch {
      // Without the original's own layout, the generated code's is the best there is.
      if (!isMapped) lacksMappings = true;
      else if (!file.endsWith('.json')) originals.push([file, mapForward(generated, map, index, tracing)]);
    }
  });
  return lacksMappings && mappings.every(({ length }) => length === 0) ? undefined : originals;
}

function mappingsBySource(map: TraceMap, code: GeneratedCode, { decodedMappings }: Tracing): Mapping[][] {
  const bySource = map.sources.map((): Mapping[] => []);
  decodedMappings(map).forEach((segments, line) => {
    segments.forEach((segment, i) => {
      if (segment.length === 1) return;
      const column = i === 0 ? code.pastIndentation(line + 1, segment[0], segments[1]?.[0]) : segment[0];
      bySource[segment[1]].push([segment[2] + 1, segment[3], line + 1, column]);
    });
  });
  return bySource;
}

/** The path of one of a map's sources. Bundlers also name code of their own, which is in no file. */
function locate(source: string, sourceRoot: string | undefined, folder: string, root: string): string | undefined {
  const joined = sourceRoot && !/^\/|^[a-z]+:/i.test(source) ? `${sourceRoot.replace(/\/$/, '')}/${source}` : source;
  const virtual = /^(?!file:)[a-z][\w+.-]+:(?:\/\/[^/]*\/)?(.*)/i.exec(joined)?.[1];
  let candidates: string[];
  try {
    if (joined.startsWith('file:')) candidates = [fileURLToPath(joined)];
    else if (virtual !== undefined) candidates = [dirname(folder), folder, root].map((base) => resolve(base, virtual));
    else
      candidates = [resolve(folder, joined), resolve(folder, joined.replace(/(?:%[\da-f]{2})+/gi, decodeURIComponent))];
  } catch {
    return undefined;
  }
  const found = candidates.find((path) => existsSync(path));
  return found
    ? realpathSync.native(found)
    : virtual === undefined && !/[<\0]/.test(source)
      ? candidates[0]
      : undefined;
}

/** Moves what starts in one source to its place there, and drops the rest. */
function mapForward(generated: Detail, map: TraceMap, source: number, { traceSegment }: Tracing): Detail {
  const place = (line: number, column: number): [number, number] | undefined => {
    const segment = traceSegment(map, line - 1, column);
    return segment && segment.length !== 1 && segment[1] === source ? [segment[2] + 1, segment[3]] : undefined;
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
      return span ? { ...branch, span, arms } : [];
    }),
  };
}

/** Makes the code that runs in a file's place. This is the work that the cache saves. */
import { isComponentPath } from '../basics/paths.ts';
import { type EngineChoice, instrument } from '../instrument/instrument.ts';
import { type Instrumented, type ModuleKind, ParseError } from '../instrument/layout/layout.ts';
import { packLayout } from '../instrument/layout/packed.ts';
import { languageOf } from '../instrument/syntax/parse.ts';
import { type Transpiled, type TranspileOptions, transpile } from '../instrument/typescript/transpile.ts';
import type { LogEntry } from '../problems/log.ts';
import { digestOf, type FileRecord } from './counters/record.ts';
import { nativeTypeScript } from './hooks/node-version.ts';
import { withShiftedMap } from './shifted-map.ts';
import { type MapLink, parseSourceMap } from './source-map.ts';

export interface Job {
  file: string;
  /** The file's name in messages. */
  name: string;
  /** Absent for a file that is only transpiled. */
  engine?: EngineChoice;
  /** Whether a loader has changed the source since it was read from the file. */
  altered: boolean;
  /** Of the file on disk, where the source is not that. */
  digest?: string;
  transpile?: TranspileOptions;
  /** Whether stack traces will be read through the source map, whose columns must then follow the counters. */
  shiftsMap: boolean;
  /** See `InstrumentOptions`. */
  early?: boolean;
  reprinted?: boolean;
  /** Whether a loader's output still has types. */
  hasTypes?: boolean;
  /** See `FileRecord`. */
  mayNotRun?: boolean;
  served?: boolean;
  isForeign?: boolean;
  runsIn?: string;
}

export interface Outcome extends Partial<Omit<Transpiled, 'code'>> {
  counters?: string;
  /** Whether it is known to be an ES module with exports. */
  exports?: boolean;
  notes: LogEntry[];
}

export interface Compiled {
  outcome: Outcome;
  code: string;
  record?: FileRecord;
  /** Whether it may owe something to this process's circumstances, and so must not be cached. */
  passing?: boolean;
  insertions?: Instrumented['insertions'];
}

export function compile(
  job: Job,
  source: string,
  kind: ModuleKind | undefined,
  link: MapLink | undefined,
  hash: string,
): Compiled {
  const compiled = job.engine
    ? withCounters({ ...job, engine: job.engine }, source, kind, link, hash)
    : { outcome: { notes: [] }, code: source };
  if (!job.transpile) return compiled;
  try {
    const { code, ...rest } = transpile(compiled.code, job.transpile);
    return { ...compiled, code, outcome: { ...compiled.outcome, ...rest } };
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    // Node.js cannot be left to report this one: it would stumble over the first type instead.
    const failure = new SyntaxError(`${error.message} (${job.file}:${error.line})`);
    failure.stack = `SyntaxError: ${error.message}\n    at ${job.file}:${error.line}`;
    throw failure;
  }
}

function withCounters(
  job: Job & { engine: EngineChoice },
  source: string,
  kind: ModuleKind | undefined,
  link: MapLink | undefined,
  hash: string,
): Compiled {
  const { file, name, engine, altered, digest, shiftsMap, transpile, early, mayNotRun } = job;
  const map = parseSourceMap(link?.json);
  const notes: LogEntry[] = [];
  const warn = (text: string): unknown => notes.push({ event: 'problem', kind: 'warning', text, file });
  if (link && !map) {
    const which = link.url.startsWith('data:') ? 'inline source map' : `source map ${link.url}`;
    warn(
      `${name}: its ${which} is ${link.json === undefined ? 'missing' : 'broken'}, so the generated file is reported`,
    );
  } else if (altered && !map) {
    warn(`${name}: a loader changed it and gave no source map, so its lines may be off. Turn on inline source maps`);
  }
  try {
    const path = altered && !job.hasTypes ? 'compiled.js' : file;
    const reprinted =
      job.reprinted ?? (!!transpile || (languageOf(path) === 'ts' && nativeTypeScript() === 'transform'));
    const result = instrument(source, {
      path,
      kind,
      engine,
      hash,
      compiled: !!map,
      early,
      reprinted,
      component: isComponentPath(file) ? file : undefined,
    });
    const { layout, counters, exports } = result;
    for (const warning of result.warnings) warn(`${name}:${warning}`);
    if (!layout) return { outcome: { exports, notes }, code: source };
    const record: FileRecord = {
      file,
      digest: digest ?? digestOf(source),
      mayNotRun,
      served: job.served,
      isForeign: job.isForeign,
      runsIn: job.runsIn,
      layout: packLayout(layout),
      map: link && map && { json: JSON.stringify(map), folder: link.folder, code: source },
    };
    const code = link && map && shiftsMap ? withShiftedMap(result, source, link, map) : result.code;
    return { outcome: { counters, exports, notes }, code, record, insertions: result.insertions };
  } catch (error) {
    const syntax = error instanceof ParseError;
    const text = `${name}${syntax ? `:${error.line}` : ''}: not measured, as it cannot be instrumented: ${(error as Error).message}`;
    const note: LogEntry = syntax
      ? { event: 'unparsed', text, file }
      : { event: 'problem', kind: 'unmeasured', text, file };
    return { outcome: { notes: [note] }, code: source, passing: true };
  }
}

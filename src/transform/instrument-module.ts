/** The one way from a module's text to the code that runs in its place, and to the record of what its counters mean. */
import { basename, dirname } from 'node:path';
import { readBytes } from '../basics/disk.ts';
import { isComponentPath, isSourcePath } from '../basics/paths.ts';
import { type EngineChoice, instrument, withoutByteOrderMark } from '../instrument/instrument.ts';
import { type Instrumented, type ModuleKind, ParseError } from '../instrument/layout/layout.ts';
import { packLayout } from '../instrument/layout/packed.ts';
import { guessedMap } from '../instrument/maps/guessed-map.ts';
import { type MapLink, parseSourceMap } from '../instrument/maps/map-links.ts';
import { digestOf, type FileRecord } from '../runtime/counters/record.ts';
import { withShiftedMap } from './shifted-map.ts';

/** All that bears on the result, beside the `ModuleText`. It is plain data, as it is part of the cache's key. */
export interface Job {
  file: string;
  engine: EngineChoice;
  /** Present if the text is not the file's own, but what a compiler made of it. */
  compiler?: {
    /** For messages, as in `the plugin solid`. */
    name: string;
    /** Of the file on disk. */
    digest: string;
    leavesTypes?: boolean;
  };
  /** Whether a compiler will print the code anew. */
  reprinted: boolean;
  /** Whether a compiler may move calls such as `jest.mock` above the counters' declaration. */
  early?: boolean;
  isForBundler?: boolean;
  /** Whether stack traces will be read through the text's source map, whose columns must then follow the counters. */
  shiftsMap?: boolean;
  /** What the record is to say of how the code is used. */
  usage?: Pick<FileRecord, 'mayNotRun' | 'served' | 'runsIn'>;
}

export interface ModuleText {
  source: string;
  kind?: ModuleKind;
  /** The source map that leads back from the text, if it has one. */
  link?: MapLink;
}

/** Why a module that was to get counters has none. */
export interface Failure {
  cause: 'syntax' | 'no source map' | 'internal';
  why: string;
  line?: number;
}

/** With neither `counters` nor a `failure`, an ignore hint leaves the whole file out. */
export interface Outcome {
  counters?: string;
  failure?: Failure;
  /** Each continues `<path>:`, with a line number or a space. */
  warnings: string[];
  /** Whether it is known to be an ES module with exports. */
  exports?: boolean;
}

export interface InstrumentedModule extends Pick<Instrumented, 'code' | 'layout' | 'insertions'> {
  outcome: Outcome;
  record?: FileRecord;
}

export function noSourceMap(compiler: string): string {
  return `${compiler} rewrote it and gave no source map. Turn on its source maps, inline if it has the choice`;
}

/** `hash` names the counters. */
export function instrumentModule(job: Job, text: ModuleText, hash: string): InstrumentedModule {
  try {
    return withCounters(job, text, hash);
  } catch (error) {
    const why = `it cannot be instrumented: ${(error as Error).message}`;
    const failure: Failure =
      error instanceof ParseError ? { cause: 'syntax', why, line: error.line } : { cause: 'internal', why };
    return { outcome: { failure, warnings: [] }, code: text.source };
  }
}

function withCounters(job: Job, { source, kind, link }: ModuleText, hash: string): InstrumentedModule {
  const { file, engine, compiler, reprinted, early, isForBundler } = job;
  const given = parseSourceMap(link?.json);
  const map = link && given ? { json: JSON.stringify(given), folder: link.folder } : compiler && guessMap(file, source);
  if (compiler && !map) {
    const failure: Failure = { cause: 'no source map', why: noSourceMap(compiler.name) };
    return { outcome: { failure, warnings: [] }, code: source };
  }
  const result = instrument(source, {
    path: compiler && !compiler.leavesTypes ? 'compiled.js' : file,
    component: isComponentPath(file) ? file : undefined,
    compiled: !!map,
    kind,
    engine,
    hash,
    early,
    reprinted,
    isForBundler,
  });
  const { layout, counters, exports, insertions } = result;
  const warnings = link && !map ? [unusableMap(link), ...result.warnings] : result.warnings;
  if (!layout) return { outcome: { exports, warnings }, code: source };
  const record: FileRecord = {
    file,
    digest: compiler?.digest ?? digestOf(source),
    ...job.usage,
    layout: packLayout(layout),
    map: map && { ...map, code: source },
  };
  const code = link && given && job.shiftsMap ? withShiftedMap(result, source, link, given) : result.code;
  return { outcome: { counters, exports, warnings }, code, layout, record, insertions };
}

/** Without a map, a compiler's output would be reported as if it were the source. */
function guessMap(file: string, code: string): { json: string; folder: string } | undefined {
  const source = isSourcePath(file) || isComponentPath(file) ? readBytes(file)?.toString() : undefined;
  const map = source !== undefined && guessedMap(basename(file), withoutByteOrderMark(source), code);
  return map ? { json: JSON.stringify(map), folder: dirname(file) } : undefined;
}

function unusableMap({ url, json }: MapLink): string {
  const which = url.startsWith('data:') ? 'inline source map' : `source map ${url}`;
  return ` its ${which} is ${json === undefined ? 'missing' : 'broken'}, so the generated file is reported`;
}

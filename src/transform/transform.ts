/** Instruments a module, compiles its TypeScript where dascov is to do that, and keeps the result in the cache. */
import { ParseError } from '../instrument/layout/layout.ts';
import { type Edits, editsOf, mappingsOfEdits } from '../instrument/maps/edits.ts';
import { type Transpiled, type TranspileOptions, transpile } from '../instrument/typescript/transpile.ts';
import { cached } from '../runtime/cache/cache.ts';
import { encodeRecord } from '../runtime/counters/record.ts';
import {
  type InstrumentedModule,
  instrumentModule,
  type Job,
  type ModuleText,
  type Outcome,
} from './instrument-module.ts';

export interface TransformJob extends Omit<Job, 'engine'> {
  /** Absent for a file that is only compiled. */
  engine?: Job['engine'];
  transpile?: TranspileOptions;
  /** What the cache is to keep beside the code. Either takes time, and Node.js itself seldom needs one. */
  keeps?: 'edits' | 'edits and mappings';
}

export interface Transformed extends Outcome, Partial<Omit<Transpiled, 'code'>> {
  code: string;
  /** Encoded. It is empty without counters. */
  record: Buffer;
  /** Where text was inserted. Absent where the code was printed anew, which keeps lines alone. */
  edits(): Edits | undefined;
  /** From the code to the text that it was made from, if the job keeps them. */
  mappings: string;
}

type Parts = [outcome: string, code: string, edits: string, mappings: string, record: Buffer];

/** `bytes` are the source in UTF-8, where they are at hand. `within` runs the work, if the cache has not got it. */
export function transform(
  cache: string,
  job: TransformJob,
  text: ModuleText & { bytes?: Buffer },
  within: (work: () => Parts) => Parts = (work) => work(),
): Transformed {
  const { source, bytes, link } = text;
  const make = (hash: string, doNotKeep: () => void): Parts => {
    const { engine, keeps } = job;
    const made: InstrumentedModule = engine
      ? instrumentModule({ ...job, engine }, text, hash)
      : { outcome: { warnings: [] }, code: source };
    // A failure may be due to this process alone, as when it has run out of stack.
    if (made.outcome.failure) doNotKeep();
    const { code, ...transpiled } = job.transpile ? compileTypeScript(made.code, job.transpile) : { code: made.code };
    const edits = keeps && !job.transpile && made.insertions ? editsOf(source, made.insertions()) : undefined;
    return [
      JSON.stringify({ ...made.outcome, ...transpiled }),
      code,
      edits ? JSON.stringify(edits) : '',
      edits && keeps === 'edits and mappings' ? mappingsOfEdits(source, edits) : '',
      made.record ? encodeRecord(made.record) : Buffer.alloc(0),
    ];
  };
  const [outcome, code, edits, mappings, record] = cached(
    cache,
    JSON.stringify(job),
    [bytes ?? source, link?.json ?? ''],
    (hash, doNotKeep) => within(() => make(hash, doNotKeep)),
  );
  return {
    ...JSON.parse(outcome),
    code,
    record,
    mappings,
    edits() {
      if (job.keeps || job.transpile) return edits ? JSON.parse(edits) : undefined;
      return transform(cache, { ...job, keeps: 'edits' }, text, within).edits();
    },
  };
}

function compileTypeScript(code: string, options: TranspileOptions): Transpiled {
  try {
    return transpile(code, options);
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    // Node.js cannot be left to report this one: it would stumble over the first type instead.
    const failure = new SyntaxError(`${error.message} (${options.path}:${error.line})`);
    failure.stack = `SyntaxError: ${error.message}\n    at ${options.path}:${error.line}`;
    throw failure;
  }
}

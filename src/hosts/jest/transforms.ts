/** Puts counters into what Jest's transformer is given or, where that would show, into what it gives. */
import { fileURLToPath } from 'node:url';
import { isSourcePath } from '../../basics/paths.ts';
import { readBytes } from '../../runtime/disk.ts';
import { mayWakeHost, withWakingLines } from '../../runtime/hooks/waking.ts';
import type { Loader } from '../../runtime/loader.ts';
import { isWanted, type Measured, measureOutput, measureSource } from '../measuring.ts';
import { identityMap, mapAfter, mapBefore } from './maps.ts';
import type { ScriptTransformer, TransformOptions, TransformResult } from './shapes.ts';
import { takesCounters } from './transformers.ts';

/** How a result was measured, which Jest's own coverage must be told. */
export interface Treatment {
  measured: Measured;
  /** What Jest gave, if the counters went in after it. */
  plain?: TransformResult;
}

/** For each file, how it was last transformed in this process. */
export const treatments = new Map<string, Treatment>();

const wrapped = new WeakSet<ScriptTransformer>();
/** Jest keeps its results for all the test files of a process, and so does this. */
const finished = new WeakMap<TransformResult, { result: TransformResult; treatment?: Treatment }>();
const inputs = new Map<string, { source: string; reprinted: boolean; measured: Measured | undefined }>();

export function measureTransforms(loader: Loader, scripts: ScriptTransformer): void {
  if (wrapped.has(scripts)) return;
  wrapped.add(scripts);
  const { transform: theirs, transformAsync: theirsAsync } = scripts;
  const transform: typeof theirs = (...values) => {
    try {
      return theirs.apply(scripts, values);
    } catch (error) {
      throw withoutOwnFrames(error);
    }
  };
  const transformAsync: typeof theirsAsync = (...values) =>
    theirsAsync.apply(scripts, values).catch((error) => {
      throw withoutOwnFrames(error);
    });

  /** Returns nothing for a file that is left as it is. `input` is the source with counters, if they go in first. */
  const plan = (
    file: string,
    options: TransformOptions,
    given: string | undefined,
  ): { input?: Measured } | undefined => {
    if (options?.isInternalModule || !loader.mayChange(file)) return undefined;
    const source = given ?? readBytes(file)?.toString();
    if (source === undefined || !isWanted(loader, file, source)) return undefined;
    // V8's counts can only be moved back over counters that went in last.
    const isForV8 = options.collectCoverage && options.coverageProvider === 'v8';
    if (!isSourcePath(file) || isForV8 || !takesCounters(scripts, file, options)) return {};
    const reprinted = !!options.collectCoverage || (scripts.shouldTransform(file) && !!scripts._getTransformer?.(file));
    let known = inputs.get(file);
    if (known?.source !== source || known.reprinted !== reprinted) {
      known = { source, reprinted, measured: measureSource(loader, file, source, { reprinted }) };
      inputs.set(file, known);
    }
    return known.measured && { input: known.measured };
  };

  const finish = (file: string, given: TransformResult, input?: Measured): TransformResult => {
    let done = finished.get(given);
    if (!done) {
      done =
        input && given.code.includes(input.counters) ? before(loader, file, given, input) : after(loader, file, given);
      finished.set(given, done);
    }
    if (done.treatment) treatments.set(file, done.treatment);
    return done.result;
  };

  scripts.transform = (file, options, source) => {
    const planned = plan(file, options, source);
    if (!planned) return waking(file, transform(file, options, source));
    const { input } = planned;
    try {
      if (input) return finish(file, transform(file, options, input.code), input);
    } catch {
      // Either the counters are to blame, or the source gives the error as its author should see it.
    }
    return finish(file, transform(file, options, source));
  };

  scripts.transformAsync = async (file, options, source) => {
    const planned = plan(file, options, source);
    if (!planned) return waking(file, await transformAsync(file, options, source));
    const { input } = planned;
    const given = input && (await transformAsync(file, options, input.code).catch(() => undefined));
    return given ? finish(file, given, input) : finish(file, await transformAsync(file, options, source));
  };
}

/** Jest loads a test's packages too, and among them may be the driver of a browser. */
function waking(file: string, result: TransformResult): TransformResult {
  return mayWakeHost(file) ? { ...result, code: withWakingLines(file, result.code) } : result;
}

/** Jest shows the code of the first frame outside node_modules, which a linked dascov's would be. */
function withoutOwnFrames(error: unknown): unknown {
  const { stack } = (error ?? {}) as { stack?: unknown };
  if (typeof stack !== 'string') return error;
  const own = fileURLToPath(import.meta.url);
  const lines = stack.split('\n').filter((line) => !line.includes(own));
  Reflect.set(error as object, 'stack', lines.join('\n'));
  return error;
}

type Finished = NonNullable<ReturnType<typeof finished.get>>;

function before({ settings }: Loader, file: string, given: TransformResult, measured: Measured): Finished {
  const sourceMapPath = mapBefore(file, given.sourceMapPath, measured, settings.folder);
  return { result: { ...given, sourceMapPath }, treatment: { measured } };
}

function after(loader: Loader, file: string, plain: TransformResult): Finished {
  const map = plain.sourceMapPath ? readBytes(plain.sourceMapPath)?.toString() : undefined;
  const source = String(readBytes(file));
  const needs = { reprinted: false };
  let measured: Measured | undefined;
  if (map) measured = measureOutput(loader, file, plain.code, map, needs);
  else if (!isSourcePath(file)) loader.ledger.excuse(file);
  // Jest takes the text of a first line with `#!` away.
  else if (plain.code === source.replace(/^#!.*/, ''))
    measured = measureOutput(loader, file, plain.code, identityMap(file, source), needs);
  else loader.ledger.lose(file, "Jest's transformer gave no source map for it");
  if (!measured) return { result: plain };
  const sourceMapPath = mapAfter(file, map, measured, loader.settings.folder);
  return { result: { ...plain, code: measured.code, sourceMapPath }, treatment: { measured, plain } };
}

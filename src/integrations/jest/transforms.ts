/** Puts counters into what Jest's transformer is given or, where that would show, into what it gives. */

import { fileURLToPath } from 'node:url';
import { readBytes } from '../../basics/disk.ts';
import { isCodePath, isSourcePath } from '../../basics/paths.ts';
import { tokensOf } from '../../instrument/maps/guessed-map.ts';
import type { Loader } from '../../runtime/loader.ts';
import { mayHoldAnchor, withHookLines } from '../../runtime/tools/hooking.ts';
import type { Transformed } from '../../transform/transform.ts';
import {
  isWanted,
  type Measured,
  mayMeasure,
  measure,
  outputRequest,
  sourceRequest,
  transformForTool,
} from '../measuring.ts';
import { mapAfter, mapBefore } from './maps.ts';
import type { ScriptTransformer, TransformOptions, TransformResult } from './shapes.ts';
import { type TransformerKind, transformerKind } from './transformers.ts';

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
const inputs = new Map<string, { source: string; reprinted: boolean; made: Transformed }>();

const kinds = new WeakMap<object, Map<string, TransformerKind>>();

function kindOf(scripts: ScriptTransformer, file: string, options: TransformOptions): TransformerKind {
  const known = kinds.get(scripts._config ?? scripts) ?? new Map<string, TransformerKind>();
  const kind = known.get(file) ?? transformerKind(scripts, file, options);
  kinds.set(scripts._config ?? scripts, known.set(file, kind));
  return kind;
}

/** Without a map, only counters that went in first are exact. */
function needsCountersFirst(kind: TransformerKind, plain: TransformResult): boolean {
  return kind === 'unknown' && !finished.has(plain) && !(plain.sourceMapPath && readBytes(plain.sourceMapPath));
}

/** Jest keeps a result in memory under the file's name, whatever text it was given. */
function forget({ _cache: cache }: ScriptTransformer, file: string): void {
  for (const key of cache?.transformedFiles?.keys() ?? [])
    if (key.startsWith(`${file}_`)) cache?.transformedFiles?.delete(key);
}

/** Whether a transformer made the same code with counters as without: all its words are there, in their order. */
function isUndisturbed(plain: TransformResult, counted: TransformResult): boolean {
  const wordsOf = ({ code }: TransformResult): string[] =>
    tokensOf(code).flatMap(([token]) => (/\w/.test(token) ? token : []));
  const words = wordsOf(plain);
  return wordsOf(counted).reduce((found, word) => found + Number(word === words[found]), 0) === words.length;
}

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

  /** Returns nothing for a file that is left as it is. `input` gives the source with counters. */
  const plan = (
    file: string,
    options: TransformOptions,
    given: string | undefined,
  ): { kind: TransformerKind; input(): Measured | undefined } | undefined => {
    if (options?.isInternalModule || !mayMeasure(loader, file)) return undefined;
    const source = given ?? readBytes(file)?.toString();
    if (source === undefined || !isWanted(loader, file, source)) return undefined;
    // V8's counts can only be moved back over counters that went in last.
    const isForV8 = options.collectCoverage && options.coverageProvider === 'v8';
    const input = (): Measured | undefined => {
      const reprinted =
        !!options.collectCoverage || (scripts.shouldTransform(file) && !!scripts._getTransformer?.(file));
      let known = inputs.get(file);
      if (known?.source !== source || known.reprinted !== reprinted) {
        known = {
          source,
          reprinted,
          made: transformForTool(loader, sourceRequest(file, source), { reprinted, keeps: 'edits' }),
        };
        inputs.set(file, known);
      }
      const { code, counters, edits } = known.made;
      return counters ? { code, counters, edits } : undefined;
    };
    const kind = !isSourcePath(file) || isForV8 ? 'closed' : kindOf(scripts, file, options);
    if (kind !== 'plain' || input()) return { kind, input };
    // What dascov cannot parse, the transformer may yet make a program of.
    return inputs.get(file)?.made.failure ? { kind: 'closed', input } : undefined;
  };

  const finish = (file: string, given: TransformResult, input?: Measured): TransformResult => {
    let done = finished.get(given);
    if (!done) {
      done =
        input && given.code.includes(input.counters) ? before(loader, file, given, input) : after(loader, file, given);
      finished.set(given, done);
    }
    if (done.treatment) loader.tellRunner(loader.spell(file));
    if (done.treatment) treatments.set(file, done.treatment);
    return done.result;
  };

  scripts.transform = (file, options, source) => {
    const planned = plan(file, options, source);
    if (!planned) return withHookLine(loader, file, transform(file, options, source));
    const plain = planned.kind === 'plain' ? undefined : transform(file, options, source);
    const input = (!plain || needsCountersFirst(planned.kind, plain)) && planned.input();
    if (plain && !input) return finish(file, plain);
    try {
      if (plain) forget(scripts, file);
      const counted = input && transform(file, options, input.code);
      if (counted && (!plain || isUndisturbed(plain, counted))) return finish(file, counted, input);
    } catch {
      // Either the counters are to blame, or the source gives the error as its author should see it.
    }
    forget(scripts, file);
    return finish(file, transform(file, options, source));
  };

  scripts.transformAsync = async (file, options, source) => {
    const planned = plan(file, options, source);
    if (!planned) return withHookLine(loader, file, await transformAsync(file, options, source));
    const plain = planned.kind === 'plain' ? undefined : await transformAsync(file, options, source);
    const input = (!plain || needsCountersFirst(planned.kind, plain)) && planned.input();
    if (plain && !input) return finish(file, plain);
    if (plain) forget(scripts, file);
    const counted = input && (await transformAsync(file, options, input.code).catch(() => undefined));
    if (counted && (!plain || isUndisturbed(plain, counted))) return finish(file, counted, input);
    forget(scripts, file);
    return finish(file, await transformAsync(file, options, source));
  };
}

/** Jest loads a test's packages too, and among them may be the driver of a browser. */
function withHookLine(loader: Loader, file: string, result: TransformResult): TransformResult {
  return mayHoldAnchor(loader, file) ? { ...result, code: withHookLines(loader, file, result.code) } : result;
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
  if (!map && !isCodePath(file)) {
    loader.ledger.excuse(file, "Jest's transformer made a module of it, with no source map");
    return { result: plain };
  }
  const isAsWritten = !map && plain.code === String(readBytes(file));
  const request = isAsWritten
    ? sourceRequest(file, plain.code)
    : outputRequest(file, plain.code, map, { name: "Jest's transformer" });
  const measured = measure(loader, request, { reprinted: false, keeps: 'edits' });
  if (!measured) return { result: plain };
  const sourceMapPath = mapAfter(file, map, measured, loader.settings.folder);
  return { result: { ...plain, code: measured.code, sourceMapPath }, treatment: { measured, plain } };
}

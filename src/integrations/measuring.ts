/** Gives counters to a file that a tool loads by itself: before its compiler where that works, else after it. */

import { dirname } from 'node:path';
import { readBytes } from '../basics/disk.ts';
import { isSourcePath, relativeToRoot } from '../basics/paths.ts';
import { withoutByteOrderMark } from '../instrument/instrument.ts';
import { forAnyRuntime, forPage } from '../instrument/page/page.ts';
import { digestOf } from '../runtime/counters/record.ts';
import type { Loader } from '../runtime/loader.ts';
import { withOriginalBuiltIns } from '../runtime/original-built-ins.ts';
import { findSourceMap, isWorthTracing } from '../runtime/source-map.ts';
import { warnIfV8Counts } from '../runtime/v8-coverage/watch.ts';
import type { ModuleRequest, Target } from '../transform/bundled-modules.ts';
import type { Transformed, TransformJob } from '../transform/transform.ts';

export interface Measured extends Pick<Transformed, 'code' | 'edits'> {
  counters: string;
}

interface Needs extends Pick<TransformJob, 'reprinted' | 'keeps'> {
  /** Whether the code may reach a browser, and so brings its own runtime. */
  served?: boolean;
}

/** Calls that a runner moves to the top of a file, above the counters' declaration. */
const HOISTED_CALL = /\b(?:jest|vi|vitest)\s*\.\s*(?:\w*[mM]ock|hoisted)/;

/** A quick test. A runner may count a file outside the root, or in a package. */
export function mayMeasure(loader: Loader, file: string): boolean {
  return loader.mayChange(file) || loader.countsForRunner(file);
}

export function isSelected(loader: Loader, file: string): boolean {
  return loader.ledger.covers(file) || loader.countsForRunner(file);
}

/** Whether the run measures a file, or may measure what it was compiled from. */
export function isWanted(loader: Loader, file: string, source?: string): boolean {
  if (isSelected(loader, file)) return true;
  return (
    isSourcePath(file) &&
    isWorthTracing(
      relativeToRoot(loader.settings.scope.root, loader.spell(file)),
      findSourceMap(file, source ?? String(readBytes(file))),
    )
  );
}

/** The request for a file as it is on disk. */
export function sourceRequest(file: string, source: string): ModuleRequest {
  return { file, source, link: findSourceMap(file, source) };
}

/** The request for what a compiler made of a file. `map` leads back from that, if the compiler gave one. */
export function outputRequest(
  file: string,
  source: string,
  map: string | undefined,
  compiler: { name: string; leavesTypes?: boolean },
): ModuleRequest {
  const link = map ? { url: 'data:', json: map, folder: dirname(file) } : undefined;
  return { file, source, link, compiler: { ...compiler, digest: digestOf(String(readBytes(file))) } };
}

/** A tool compiles files for its own ends too, so the record says that this one may never run. */
export function transformForTool(loader: Loader, request: ModuleRequest, { served, ...needs }: Needs): Transformed {
  const { compiler, link, runsIn } = request;
  const file = loader.spell(request.file);
  const source = withoutByteOrderMark(request.source);
  const job: TransformJob = {
    ...needs,
    file,
    compiler,
    engine: loader.engine,
    early: HOISTED_CALL.test(source),
    shiftsMap: !!link && !compiler,
    usage: { mayNotRun: true, served, runsIn },
  };
  const made = loader.transform(job, { source, link });
  if (made.counters && !served) warnIfV8Counts(loader.settings);
  if (!made.counters || !(served || runsIn)) return made;
  return { ...made, code: (served ? forPage : forAnyRuntime)(made.code, made.counters) };
}

/** For the last chance that a file has, so a failure is reported. Returns nothing if it gets no counters. */
export function measure(loader: Loader, request: ModuleRequest, needs: Needs): Measured | undefined {
  const { code, counters, edits, failure } = transformForTool(loader, request, needs);
  if (failure) loader.reportFailure({ ...request, file: loader.spell(request.file) }, failure);
  return counters ? { code, counters, edits } : undefined;
}

/** The run, as the target of a bundler's modules. */
export function runTarget(loader: Loader, isServed: () => boolean): Target {
  return {
    engine: loader.settings.engine,
    select: (file) => (mayMeasure(loader, file) && isWanted(loader, file) ? file : undefined),
    instrument(request) {
      const needs: Needs = { reprinted: true, keeps: 'edits and mappings', served: isServed() };
      const made = transformForTool(loader, request, needs);
      return { ...made, mappings: () => made.mappings };
    },
    lose: (file, why) => loader.ledger.lose(file, why),
    within: withOriginalBuiltIns,
  };
}

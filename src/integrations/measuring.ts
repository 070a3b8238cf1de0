/** Gives counters to a file that a host loads by itself: before its compiler where that works, else after it. */

import { dirname } from 'node:path';
import { readBytes } from '../basics/disk.ts';
import { isSourcePath, relativeToRoot } from '../basics/paths.ts';
import { holds } from '../coverage/runner.ts';
import { withoutByteOrderMark } from '../instrument/instrument.ts';
import { type Edits, editsOf, mappingsOfEdits } from '../instrument/maps/edits.ts';
import { forAnyRuntime, forPage } from '../instrument/page/page.ts';
import { log } from '../problems/log.ts';
import { cached } from '../runtime/cache/cache.ts';
import { compile, type Job, type Outcome } from '../runtime/compile.ts';
import { digestOf, encodeRecord } from '../runtime/counters/record.ts';
import { storeRecord } from '../runtime/counters/run-folder.ts';
import type { Loader } from '../runtime/loader.ts';
import { withOriginalBuiltIns } from '../runtime/original-built-ins.ts';
import { findSourceMap, isWorthTracing, type MapLink } from '../runtime/source-map.ts';

export interface Measured {
  code: string;
  counters: string;
  /** Absent where the code was printed anew, which keeps lines alone. */
  edits(): Edits | undefined;
  /** From the code to the text that it was made from, if they were asked for. */
  mappings: string;
}

export interface Needs {
  /** Whether a compiler will print the code anew. */
  reprinted: boolean;
  mappings?: boolean;
  hasTypes?: boolean;
  /** Whether the code is for a browser, and so brings its own runtime. */
  served?: boolean;
  /** The runtime that the code is for, if that may not be Node.js. */
  runsIn?: string;
}

/** Calls that a runner moves to the top of a file, above the counters' declaration. */
const HOISTED_CALL = /\b(?:jest|vi|vitest)\s*\.\s*(?:\w*[mM]ock|hoisted)/;

export function isSelected(loader: Loader, file: string): boolean {
  return loader.ledger.covers(file) || loader.countsForRunner(file);
}

/** Whether the run measures a file of this text, or may measure what it was compiled from. */
export function isWanted(loader: Loader, file: string, source: string): boolean {
  if (isSelected(loader, file)) return true;
  return (
    isSourcePath(file) &&
    isWorthTracing(relativeToRoot(loader.settings.scope.root, loader.spell(file)), findSourceMap(file, source))
  );
}

/** `source` is the file as it is on disk. Returns nothing if it gets no counters. */
export function measureSource(loader: Loader, file: string, source: string, needs: Needs): Measured | undefined {
  const link = findSourceMap(file, source);
  return measure(loader, { file, altered: false, shiftsMap: !!link }, source, link, needs);
}

/** `code` is what a compiler made of the file, and `map` leads back from it. */
export function measureOutput(
  loader: Loader,
  file: string,
  code: string,
  map: string,
  needs: Needs,
): Measured | undefined {
  const digest = digestOf(String(readBytes(file)));
  const link = { url: 'data:', json: map, folder: dirname(file) };
  return measure(loader, { file, altered: true, digest, shiftsMap: false }, code, link, needs);
}

function measure(
  loader: Loader,
  given: Pick<Job, 'file' | 'altered' | 'digest' | 'shiftsMap'>,
  text: string,
  link: MapLink | undefined,
  needs: Needs,
): Measured | undefined {
  const { settings, ledger, runner } = loader;
  const { scope, engine, cache, folder } = settings;
  const file = loader.spell(given.file);
  const source = withoutByteOrderMark(text);
  const name = relativeToRoot(scope.root, file);
  const isForeign = (runner && !runner.isNested && !holds(runner, file)) || undefined;
  const job: Job = {
    ...given,
    ...needs,
    file,
    name,
    engine,
    early: HOISTED_CALL.test(source),
    mayNotRun: true,
    isForeign,
  };
  const make = (hash: string, doNotKeep: () => void): [string, string, string, string, Buffer] => {
    const { outcome, code, record, passing, insertions } = compile(job, source, undefined, link, hash);
    if (passing) doNotKeep();
    const edits = insertions && editsOf(source, insertions());
    const mappings = edits && needs.mappings ? mappingsOfEdits(source, edits) : '';
    const stored = record ? encodeRecord(record) : Buffer.alloc(0);
    return [JSON.stringify(outcome), code, JSON.stringify(edits) ?? '', mappings, stored];
  };
  const [outcome, code, edits, mappings, record] = cached(
    cache,
    JSON.stringify(job),
    [source, link?.json ?? ''],
    (...values) => withOriginalBuiltIns(() => make(...values)),
  );
  const { counters, notes }: Outcome = JSON.parse(outcome);
  for (const note of notes) log(folder, note);
  if (!counters) {
    ledger.excuse(file);
    return undefined;
  }
  storeRecord(folder, counters, record);
  return {
    code: needs.served ? forPage(code, counters) : needs.runsIn ? forAnyRuntime(code, counters) : code,
    counters,
    mappings,
    edits: () => (edits ? JSON.parse(edits) : undefined),
  };
}

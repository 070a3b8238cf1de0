/**
 * Fills an empty cache on a second core, while the program runs. This is guesswork from the text of imports, and
 * it only ever adds cache entries: a file that the program does not load leaves no trace in the run.
 */

import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { basename, resolve } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { scopeSelector } from '../../coverage/selection.ts';
import { isInstrumented } from '../../instrument/counters.ts';
import { withoutByteOrderMark } from '../../instrument/instrument.ts';
import { declaredKind } from '../../runtime/declared-kind.ts';
import { jobFor } from '../../runtime/prepare.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import { findSourceMap } from '../../runtime/source-map.ts';
import { transform } from '../../transform/transform.ts';
import type { Command } from './start.ts';

const RELATIVE_IMPORT = /\b(?:require\(|from|import)\s*["'](\.\.?(?:\/[^"'\n]*)?)["']/g;
/** Signals and the program's end wait for the file at hand. */
const MOST_BYTES = 2 ** 19;

/** The script that a command gives to Node.js, if there is work to do ahead of it. Ask before the command starts. */
export function scriptToFollow(
  { file, args: [script] }: Command,
  { cache, engine, pnp }: RunSettings,
): string | undefined {
  const isNode = file === process.execPath || /^node(?:\.exe)?$/.test(basename(file));
  const isSlow = (typeof engine === 'string' ? engine : engine.name) === 'istanbul';
  if (!isNode || !script || script.startsWith('-') || isSlow || pnp || existsSync(cache)) return undefined;
  return availableParallelism() > 1 ? resolve(script) : undefined;
}

/** Takes each file's imports from the last, so that it meets the program halfway. Each step is one file. */
export function* warmCache(script: string, { scope, engine, cache }: RunSettings): Generator<void> {
  const selects = scopeSelector(scope);
  const seen = new Set<string>();
  const pending = [{ specifier: script, from: script }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const file = resolved(next.specifier, next.from);
    if (!file || seen.has(file) || !/\.[cm]?js$/.test(file)) continue;
    seen.add(file);
    const isSelected = selects(file);
    const bytes = isSelected || seen.size === 1 ? readBytes(file) : undefined;
    if (!bytes || bytes.length > MOST_BYTES) continue;
    const source = withoutByteOrderMark(bytes.toString());
    // With nothing before it, this is where the program itself begins.
    if (pending.length > 0 && !isInstrumented(source) && !findSourceMap(file, source)) {
      transform(cache, jobFor({ file }, engine), { source, kind: declaredKind(file) });
    }
    for (const [, specifier] of source.matchAll(RELATIVE_IMPORT)) pending.push({ specifier, from: file });
    yield;
  }
}

/** Takes one step in each turn of the event loop, until the returned function is called. */
export function inSpareTime(steps: Iterator<void>): () => void {
  const step = (): void => {
    try {
      if (!steps.next().done) turn = setImmediate(step);
    } catch {
      // The program does the rest itself, and reports what stands in its way.
    }
  };
  let turn = setImmediate(step);
  return () => clearImmediate(turn);
}

function resolved(specifier: string, from: string): string | undefined {
  try {
    return createRequire(from).resolve(specifier);
  } catch {
    return undefined;
  }
}

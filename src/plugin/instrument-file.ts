/** Gives counters to a file of a build, and writes layouts. */

import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { portableDigest } from '../basics/digest.ts';
import { writeWhole } from '../basics/disk.ts';
import { tidyPath } from '../basics/paths.ts';
import { type EngineChoice, withoutByteOrderMark } from '../instrument/instrument.ts';
import { encodeLayouts, type LostFile, type SavedLayout } from '../instrument/layout/saved.ts';
import { editsOf, mappingsOfEdits } from '../instrument/maps/edits.ts';
import { forPage } from '../instrument/page/page.ts';
import type { ModuleRequest } from '../transform/bundled-modules.ts';
import { instrumentModule, type Outcome } from '../transform/instrument-module.ts';
import { mapFromFile } from '../transform/portable-maps.ts';

/** A digest of the code that dascov was built from. */
declare const BUILD: string;

export interface BuildOptions {
  /** What the layouts' paths start from. */
  base: string;
  engine: EngineChoice;
  istanbul?: boolean;
  /** Whether a bundler will print the code anew. */
  isForBundler: boolean;
}

export interface Built extends Outcome {
  code: string;
  /** From the code to the text that it was made from. */
  mappings(): string | undefined;
  saved?: SavedLayout;
}

/** The code brings its own runtime. Its counters' name and its layout hold no absolute path, so a build can be moved. */
export function instrumentForBuild({ file, compiler, ...text }: ModuleRequest, options: BuildOptions): Built {
  const { base, engine, istanbul, isForBundler } = options;
  const source = withoutByteOrderMark(text.source);
  const path = tidyPath(relative(base, file));
  const json = text.link && mapFromFile(file, text.link);
  const link = json ? { url: 'data:', json, folder: dirname(file) } : undefined;
  // The command line holds this file, and loading crypto would slow each of its starts.
  const hash = process
    .getBuiltinModule('node:crypto')
    .createHash('sha256')
    .update(JSON.stringify([BUILD, path, engine, source, json, compiler?.digest]))
    .digest('base64url');
  const job = { file, engine, compiler, isForBundler, reprinted: isForBundler };
  const { outcome, code, layout, record, insertions } = instrumentModule(job, { source, link }, hash);
  const mappings = (): string | undefined => insertions && mappingsOfEdits(source, editsOf(source, insertions()));
  const { counters } = outcome;
  if (!counters || !layout || !record) return { ...outcome, code, mappings };
  const compiled = record.map && { code: source, map: record.map.json };
  const digest = portableDigest(compiled ? readFileSync(file, 'utf8') : source);
  return {
    ...outcome,
    code: forPage(code, counters, istanbul && !compiled ? { path: file, layout } : undefined),
    mappings,
    saved: { counters, path, digest, layout: record.layout, compiled },
  };
}

export function saveLayouts(path: string, base: string, files: SavedLayout[], lost?: LostFile[]): void {
  mkdirSync(dirname(path), { recursive: true });
  writeWhole(path, Buffer.from(encodeLayouts({ base: tidyPath(relative(dirname(path), base)) || '.', files, lost })));
}

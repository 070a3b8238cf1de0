/** Gives counters to a file of a build, and writes layouts. */

import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { portableDigest } from '../basics/digest.ts';
import { writeWhole } from '../basics/disk.ts';
import { isComponentPath, tidyPath } from '../basics/paths.ts';
import { type EngineChoice, instrument, withoutByteOrderMark } from '../instrument/instrument.ts';
import { packLayout } from '../instrument/layout/packed.ts';
import { encodeLayouts, type LostFile, type SavedLayout } from '../instrument/layout/saved.ts';
import { editsOf, mappingsOfEdits } from '../instrument/maps/edits.ts';
import { forPage } from '../instrument/page/page.ts';

/** A digest of the code that dascov was built from. */
declare const BUILD: string;

export interface BuildOptions {
  /** What the layouts' paths start from. */
  base: string;
  engine?: EngineChoice;
  istanbul?: boolean;
  /** Whether the code will be printed anew. */
  reprinted: boolean;
  /** Whether a compiler's output may still have the file's types. */
  hasTypes?: boolean;
}

export interface Built {
  code: string;
  /** From the code to the text that it was made from. */
  mappings(): string | undefined;
  saved: SavedLayout;
}

/**
 * With `map`, the text is a compiler's output. Returns nothing for a file that a hint leaves out, and throws a
 * ParseError for what is not a program.
 */
export function buildFile(file: string, text: string, options: BuildOptions, map?: string): Built | undefined {
  const { base, engine = 'auto', istanbul, reprinted, hasTypes } = options;
  const source = withoutByteOrderMark(text);
  const path = tidyPath(relative(base, file));
  // The command line holds this file, and loading crypto would slow each of its starts.
  const hash = process
    .getBuiltinModule('node:crypto')
    .createHash('sha256')
    .update(JSON.stringify([BUILD, path, engine, source, map]))
    .digest('base64url');
  const { code, layout, counters, insertions } = instrument(source, {
    path: map && !hasTypes ? 'compiled.js' : file,
    engine,
    hash,
    reprinted,
    compiled: !!map,
    component: isComponentPath(file) ? file : undefined,
    isForBundler: reprinted,
  });
  if (!layout) return undefined;
  const digest = portableDigest(map ? readFileSync(file, 'utf8') : source);
  return {
    code: forPage(code, counters, istanbul && !map ? { path: file, layout } : undefined),
    mappings: () => insertions && mappingsOfEdits(source, editsOf(source, insertions())),
    saved: { counters, path, digest, layout: packLayout(layout), compiled: map ? { code: source, map } : undefined },
  };
}

export function saveLayouts(path: string, base: string, files: SavedLayout[], lost?: LostFile[]): void {
  mkdirSync(dirname(path), { recursive: true });
  writeWhole(path, Buffer.from(encodeLayouts({ base: tidyPath(relative(dirname(path), base)) || '.', files, lost })));
}

/** The source maps through which Jest reads stack traces and places inline snapshots, set right for the counters. */
import { basename, join } from 'node:path';
import { existsSync, readBytes, writeWhole } from '../../basics/disk.ts';
import {
  type Edits,
  mappingsOfEdits,
  withGeneratedEdited,
  withOriginalsUnedited,
} from '../../instrument/maps/edits.ts';
import { withOriginalBuiltIns } from '../../runtime/original-built-ins.ts';
import type { Measured } from '../measuring.ts';

export interface SourceMap {
  sources: string[];
  sourcesContent?: string[];
  mappings: string;
}

function identityMap(file: string, source: string, edits: Edits): string {
  const mappings = withOriginalBuiltIns(() => mappingsOfEdits(source, edits));
  return JSON.stringify({ version: 3, sources: [file], sourcesContent: [source], names: [], mappings });
}

/** A compiler's map to the text with counters, made to lead to the file. One that leads further back is right as it is. */
export function unedited<T extends SourceMap>(map: T, file: string, edits: Edits): T {
  const at = map.sources.findIndex((source) => basename(source) === basename(file));
  if (at < 0) return map;
  const sourcesContent = map.sourcesContent?.with(at, String(readBytes(file)));
  return { ...map, sourcesContent, mappings: withOriginalsUnedited(map.mappings, at, edits) };
}

/** Returns nothing if it cannot be written, which costs columns and no count. */
function written(path: string, { edits }: Measured, make: (edits: Edits) => string): string | undefined {
  if (existsSync(path)) return path;
  try {
    return withOriginalBuiltIns(() => {
      const known = edits();
      if (known) writeWhole(path, Buffer.from(make(known)));
      return known && path;
    });
  } catch {
    return undefined;
  }
}

function ofEditsAlone(file: string, measured: Measured, folder: string): string | undefined {
  return written(join(folder, `${measured.counters}.map`), measured, (edits) =>
    identityMap(file, String(readBytes(file)), edits),
  );
}

/** The copy lies beside Jest's own, whose name already stands for the text with counters. */
export function mapBefore(file: string, theirs: string | null, measured: Measured, folder: string): string | null {
  // From its cache, Jest names a map whether there is one or not.
  if (!theirs || !existsSync(theirs)) return ofEditsAlone(file, measured, folder) ?? theirs;
  const make = (edits: Edits): string => JSON.stringify(unedited(JSON.parse(String(readBytes(theirs))), file, edits));
  return written(`${theirs}.unedited`, measured, make) ?? theirs;
}

export function mapAfter(file: string, json: string | undefined, measured: Measured, folder: string): string | null {
  if (!json) return ofEditsAlone(file, measured, folder) ?? null;
  const make = (edits: Edits): string => {
    const map: SourceMap = JSON.parse(json);
    return JSON.stringify({ ...map, mappings: withGeneratedEdited(map.mappings, edits) });
  };
  const path = join(folder, `${measured.counters}.map`);
  return written(path, measured, make) ?? written(path, { ...measured, edits: () => ({}) }, make) ?? null;
}

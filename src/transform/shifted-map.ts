import { pathToFileURL } from 'node:url';
import type { Instrumented } from '../instrument/layout/layout.ts';
import { editsOf, withGeneratedEdited } from '../instrument/maps/edits.ts';
import type { MapLink } from '../instrument/maps/map-links.ts';

/** The code, with an inline source map whose columns follow the counters. */
export function withShiftedMap(
  { code, insertions }: Instrumented,
  source: string,
  link: MapLink,
  map: { mappings?: string; sourceRoot?: string },
): string {
  if (!insertions || map.mappings === undefined) return code;
  const shifted = { ...map, mappings: withGeneratedEdited(map.mappings, editsOf(source, insertions())) };
  if (!link.url.startsWith('data:')) {
    const base = new URL(map.sourceRoot || '.', pathToFileURL(`${link.folder}/`)).href;
    shifted.sourceRoot = base.replace(/\/?$/, '/');
  }
  const at = code.lastIndexOf(link.url);
  const url = `data:application/json;base64,${Buffer.from(JSON.stringify(shifted)).toString('base64')}`;
  return code.slice(0, at) + url + code.slice(at + link.url.length);
}

import { readBytes } from '../basics/disk.ts';
import { generatedFolderIn, mayLeadToProject } from '../basics/generated.ts';
import { followMapLink, type MapLink } from '../instrument/maps/map-links.ts';

export { type MapLink, parseSourceMap } from '../instrument/maps/map-links.ts';

/** As `followMapLink`, out of reach of a program that has replaced `fs`. */
export function findSourceMap(file: string, source: string): MapLink | undefined {
  return followMapLink(file, source, readBytes);
}

/** Whether compiled code that is not itself selected is worth counters, for the sake of its originals. */
export function isWorthTracing(path: string, link: MapLink | undefined): boolean {
  return link?.json !== undefined && (!generatedFolderIn(path) || mayLeadToProject(link.json));
}

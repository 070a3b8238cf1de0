import { readBytes } from '../basics/disk.ts';
import { followMapLink, type MapLink } from '../instrument/maps/map-links.ts';

export { type MapLink, parseSourceMap } from '../instrument/maps/map-links.ts';

/** As `followMapLink`, out of reach of a program that has replaced `fs`. */
export function findSourceMap(file: string, source: string): MapLink | undefined {
  return followMapLink(file, source, readBytes);
}

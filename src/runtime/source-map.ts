import { followMapLink, type MapLink } from '../instrument/map-links.ts';
import { readBytes } from './disk.ts';

export { type MapLink, parseSourceMap } from '../instrument/map-links.ts';

/** As `followMapLink`, out of reach of a program that has replaced `fs`. */
export function findSourceMap(file: string, source: string): MapLink | undefined {
  return followMapLink(file, source, readBytes);
}

/** Source maps as a build's layouts keep them: their sources are relative to the module's file, to fit any machine. */

import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { readBytes } from '../basics/disk.ts';
import { isComponentPath, tidyPath } from '../basics/paths.ts';
import { withoutByteOrderMark } from '../instrument/instrument.ts';
import type { MapLink } from '../instrument/maps/map-links.ts';
import { followMapLink, parseSourceMap } from '../instrument/maps/map-links.ts';

export interface SourceMap {
  version: number;
  sourceRoot?: string;
  sources: (string | null)[];
  sourcesContent?: (string | null)[];
  /** The sources that are another party's, under either name. */
  ignoreList?: number[];
  x_google_ignoreList?: number[];
  names: string[];
  mappings: string;
}

function parsed(map: unknown): SourceMap | undefined {
  return parseSourceMap(typeof map === 'string' ? map : JSON.stringify(map)) as SourceMap | undefined;
}

function seenFrom(file: string, map: SourceMap, folder: string): SourceMap {
  const isUrl = (name: string): boolean => /^[a-z][\w+.-]+:/i.test(name);
  const { sourceRoot = '', sources } = map;
  if (!sources || isUrl(sourceRoot)) return map;
  const moved = (name: string): string =>
    tidyPath(relative(dirname(file), isAbsolute(name) ? name : resolve(folder, sourceRoot ?? '', name)));
  return {
    version: 3,
    sources: sources.map((name) => (name && !isUrl(name) ? moved(name.split('?')[0]) : name)),
    sourcesContent: map.sourcesContent,
    ignoreList: map.ignoreList ?? map.x_google_ignoreList,
    names: map.names,
    mappings: map.mappings,
  };
}

/** The map that a link leads to, if it is one. */
export function mapFromFile(file: string, link: MapLink): string | undefined {
  const map = parsed(link.json);
  return map && JSON.stringify(seenFrom(file, map, link.folder));
}

/** The map that a comment at the end of the code leads to. */
export function ownMap(file: string, code: string): string | undefined {
  const link = followMapLink(file, code, readBytes);
  return link && mapFromFile(file, link);
}

/** What a compiler leaves of a file of types alone. */
const NO_CODE = /^(?:\s|\/\/.*(?:\n|$)|["']use strict["'];?|export\s*\{\s*\};?)*$/;

/** A bundler's map of a module, if it leads back to `text`, which is the file on disk. */
export function portableMap(given: unknown, file: string, text: string, code: string): string | undefined {
  const map = parsed(given);
  // A component of macros alone has no mapping, and nor has a file of types.
  if (!map?.sources || !(/\w/.test(map.mappings) || isComponentPath(file) || NO_CODE.test(code))) return undefined;
  const moved = seenFrom(file, map, dirname(file));
  const content = moved.sourcesContent?.[moved.sources.findIndex((name) => resolve(file, '..', name ?? '') === file)];
  const lines = (each: string): string => withoutByteOrderMark(each).replaceAll('\r\n', '\n');
  return typeof content === 'string' && lines(content) !== lines(text) ? undefined : JSON.stringify(moved);
}

import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

export interface MapLink {
  /** The comment's URL. */
  url: string;
  /** The map's text, if it could be read. */
  json: string | undefined;
  /** What the map's sources are relative to. */
  folder: string;
}

const MARKER = 'sourceMappingURL=';

/** Follows the `sourceMappingURL` comment at the end of compiled code. */
export function followMapLink(
  file: string,
  source: string,
  read: (path: string) => Buffer | undefined,
): MapLink | undefined {
  const at = source.lastIndexOf(MARKER);
  if (at < 0 || !/\/[/*][#@] ?$/.test(source.slice(Math.max(at - 4, 0), at))) return undefined;
  const rest = source.slice(at + MARKER.length);
  const end = rest.search(/\*\/|[\r\n]|$/);
  const url = rest.slice(0, end).trim();
  // Followed by more code, the words stand in a string or belong to one part of a concatenation.
  if (!url || /["'`]/.test(url) || !/^(?:\*\/)?(?:\s|\/\/.*(?!.))*$/.test(rest.slice(end))) return undefined;
  try {
    if (url.startsWith('data:')) {
      const [header, data] = [url.slice(0, url.indexOf(',')), url.slice(url.indexOf(',') + 1)];
      const json = header.endsWith(';base64') ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
      return { url, json, folder: dirname(file) };
    }
    const path = fileURLToPath(new URL(url, pathToFileURL(file)));
    return { url, json: read(path)?.toString(), folder: dirname(path) };
  } catch {
    return { url, json: undefined, folder: dirname(file) };
  }
}

/** The parsed map, if it has what a map needs. */
export function parseSourceMap(json: string | undefined): { mappings?: string } | undefined {
  try {
    const map = JSON.parse((json ?? '').replace(/^\ufeff|^\)\]\}'.*/, ''));
    const plain = typeof map.mappings === 'string' && /^[\w+/,;]*$/.test(map.mappings) && Array.isArray(map.sources);
    return plain || Array.isArray(map.sections) ? map : undefined;
  } catch {
    return undefined;
  }
}

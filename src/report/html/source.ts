import { closeSync, constants, fstatSync, openSync, readSync, realpathSync } from 'node:fs';
import { basename, dirname, resolve, sep } from 'node:path';
import { errorCode, reasonOf } from '../../coverage/messages.ts';
import type { FileCoverage } from '../../coverage/model.ts';
import { isSourcePath, pathBelow, tidyPath } from '../../coverage/paths.ts';
import { decodeFile } from '../../lcov/encoding.ts';

const MAX_SOURCE_BYTES = 32 * 2 ** 20;

/** A file's text with `\n` between its lines, or the reason why the page has none. */
type Source = { source: string } | { problem: string };

const OUTSIDE = { problem: 'It lies outside the root, so it is not embedded.' };

/** A tracefile can name any path, and the page gets passed around. So only real paths under the root are read. */
export function sourceReader(root: string): (file: FileCoverage) => Source {
  const isInside = (real: string): boolean => pathBelow(tidyPath(root), tidyPath(real)) !== undefined;
  const realFolders = new Map<string, string>();
  let buffer = Buffer.alloc(0);

  /** Does not follow a link, nor wait for a pipe. */
  function read(real: string): Source {
    const descriptor = openSync(real, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    try {
      const stats = fstatSync(descriptor);
      if (!stats.isFile()) return { problem: 'It is not a regular file.' };
      if (stats.size > MAX_SOURCE_BYTES) return { problem: 'It is larger than 32 MiB.' };
      if (buffer.length < stats.size) buffer = Buffer.allocUnsafe(stats.size * 2);
      return { source: decodeFile(buffer.subarray(0, readSync(descriptor, buffer, 0, stats.size, 0))) };
    } finally {
      closeSync(descriptor);
    }
  }

  /** Resolving each folder once is much faster than resolving each file, and is enough for all but links. */
  function find(path: string): Source {
    const folder = dirname(path);
    if (!realFolders.has(folder)) realFolders.set(folder, realpathSync.native(resolve(root, folder)));
    const direct = realFolders.get(folder) + sep + basename(path);
    try {
      if (constants.O_NOFOLLOW && isInside(direct)) return read(direct);
    } catch (error) {
      if (errorCode(error) === 'ENOENT') throw error;
    }
    const real = realpathSync.native(direct);
    return isInside(real) ? read(real) : OUTSIDE;
  }

  return (file) => {
    try {
      const found = find(file.path);
      return 'source' in found ? fitted(found.source, file) : found;
    } catch (error) {
      const isMissing = errorCode(error) === 'ENOENT';
      return {
        problem: isMissing
          ? 'It was not found under the root. See --root and --rewrite.'
          : `It cannot be read: ${reasonOf(error)}.`,
      };
    }
  };
}

function fitted(text: string, { path, lines }: FileCoverage): Source {
  const breaks = isSourcePath(path) ? /\r\n?|[\u2028\u2029]/g : /\r\n?/g;
  const plain = ['\r', '\u2028', '\u2029'].some((character) => text.includes(character))
    ? text.replace(breaks, '\n')
    : text;
  const source = plain.endsWith('\n') ? plain.slice(0, -1) : plain;
  const last = lines.numbers.at(-1) ?? 0;
  let length = 1;
  for (let at = source.indexOf('\n'); at >= 0 && length < last; at = source.indexOf('\n', at + 1)) length++;
  // Some producers count the empty line after the final newline.
  if (length + Number(source !== plain) >= last) return { source: length < last ? `${source}\n` : source };
  return {
    problem: `It has ${length} lines, but the coverage reaches line ${last}: it has changed since it was measured.`,
  };
}

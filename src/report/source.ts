import { isUtf8 } from 'node:buffer';
import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { basename, dirname, resolve, sep } from 'node:path';
import { decodeFile, utf16Kind } from '../basics/encoding.ts';
import { errorCode, reasonOf } from '../basics/messages.ts';
import { isBelow } from '../basics/paths.ts';
import { realPath } from '../basics/spelling.ts';

const MAX_SOURCE_BYTES = 32 * 2 ** 20;

/** A file as UTF-8, good until the next is read, or the reason why the page has none. */
type Source = Buffer | string;

/** A tracefile can name any path, and the page gets passed around. So only real paths under the root are read. */
export function sourceReader(root: string): (path: string) => Source {
  const realFolders = new Map<string, string>();
  let buffer = Buffer.alloc(0);

  /** Does not follow a link, nor wait for a pipe. */
  function read(real: string): Source {
    const descriptor = openSync(real, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    try {
      const stats = fstatSync(descriptor);
      if (!stats.isFile()) return 'It is not a regular file.';
      if (stats.size > MAX_SOURCE_BYTES) return 'It is larger than 32 MiB.';
      if (buffer.length < stats.size) buffer = Buffer.allocUnsafe(stats.size * 2);
      const bytes = buffer.subarray(0, readSync(descriptor, buffer, 0, stats.size, 0));
      return isUtf8(bytes) && !utf16Kind(bytes) ? bytes : Buffer.from(decodeFile(bytes));
    } finally {
      closeSync(descriptor);
    }
  }

  /** Resolving each folder once is much faster than resolving each file, and is enough for all but links. */
  function find(path: string): Source {
    const folder = dirname(path);
    if (!realFolders.has(folder)) realFolders.set(folder, realPath(resolve(root, folder)));
    const direct = realFolders.get(folder) + sep + basename(path);
    try {
      if (constants.O_NOFOLLOW && isBelow(root, direct)) return read(direct);
    } catch (error) {
      if (errorCode(error) === 'ENOENT') throw error;
    }
    const real = realPath(direct);
    return isBelow(root, real) ? read(real) : 'It lies outside the root, so it is not embedded.';
  }

  return (path) => {
    try {
      return find(path);
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return 'It was not found under the root. See --root and --rewrite.';
      return `It cannot be read: ${reasonOf(error)}.`;
    }
  };
}

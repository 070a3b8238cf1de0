import { readFileSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { errorCode, reasonOf } from '../../coverage/messages.ts';
import type { FileCoverage } from '../../coverage/model.ts';
import { isSourcePath, pathBelow, tidyPath } from '../../coverage/paths.ts';
import { decodeFile } from '../../lcov/encoding.ts';

const MAX_SOURCE_BYTES = 32 * 2 ** 20;

/** A file's text with `\n` between its lines, or the reason why the page has none. */
export function readSource(root: string, { path, lines }: FileCoverage): { source: string } | { problem: string } {
  let text: string;
  try {
    // A tracefile can name any path, and the page gets passed around.
    const real = realpathSync.native(resolve(root, path));
    if (pathBelow(tidyPath(root), tidyPath(real)) === undefined)
      return { problem: 'It lies outside the root, so it is not embedded.' };
    const stats = statSync(real);
    if (!stats.isFile()) return { problem: 'It is not a regular file.' };
    if (stats.size > MAX_SOURCE_BYTES) return { problem: 'It is larger than 32 MiB.' };
    text = decodeFile(readFileSync(real));
  } catch (error) {
    const isMissing = errorCode(error) === 'ENOENT';
    return {
      problem: isMissing
        ? 'It was not found under the root. See --root and --rewrite.'
        : `It cannot be read: ${reasonOf(error)}.`,
    };
  }
  const source = text.replace(isSourcePath(path) ? /\r\n?|[\u2028\u2029]/g : /\r\n?/g, '\n').replace(/\n$/, '');
  const last = lines.numbers.at(-1) ?? 0;
  let length = 1;
  for (let at = source.indexOf('\n'); at >= 0 && length < last; at = source.indexOf('\n', at + 1)) length++;
  // Some producers count the empty line after the final newline.
  if (length + Number(text.endsWith('\n')) >= last) return { source: length < last ? `${source}\n` : source };
  return {
    problem: `It has ${length} lines, but the coverage reaches line ${last}: it has changed since it was measured.`,
  };
}

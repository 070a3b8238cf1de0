/** Finds the file that a source map means by one of its sources. */

import { readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isBelow } from '../basics/paths.ts';
import { realPath } from '../basics/spelling.ts';
import { withoutByteOrderMark } from '../instrument/instrument.ts';

export interface Named {
  name: string;
  sourceRoot: string | undefined;
  /** The text that the map holds of it. */
  content: string | undefined;
}

export interface Located {
  file: string;
  /** Absent if there is no such file. */
  text?: string;
}

/** A map can name anything, a pipe included. tsc also reads UTF-16, by its byte-order mark. */
export function readText(file: string): string | undefined {
  try {
    if (!statSync(file).isFile()) return undefined;
    const bytes = readFileSync(file);
    const mark = bytes.toString('hex', 0, 2);
    if (mark === 'feff') bytes.swap16();
    return withoutByteOrderMark(bytes.toString(mark === 'feff' || mark === 'fffe' ? 'utf16le' : 'utf8'));
  } catch {
    return undefined;
  }
}

/** Line ends and the link to a further map aside, which tools change on reading. */
export function isSameText(a: string, b: string): boolean {
  const plain = (text: string): string =>
    text
      .replace(/^\/\/# sourceMappingURL=.*/gm, '')
      .replaceAll('\r\n', '\n')
      .trimEnd();
  return a === b || plain(a) === plain(b);
}

function foldersUp(folder: string, root: string): string[] {
  return isBelow(root, folder) && folder !== root ? [folder, ...foldersUp(dirname(folder), root)] : [root];
}

/** The paths that a source's name says, and those that it may mean if the build ran somewhere else. */
function candidatesOf(
  { name, sourceRoot }: Named,
  folder: string,
  root: string,
): { said: string[]; guessed: string[]; byText?: string[] } {
  const joined = sourceRoot && !/^\/|^[a-z]+:/i.test(name) ? `${sourceRoot.replace(/\/$/, '')}/${name}` : name;
  const bases = foldersUp(folder, root);
  const below = (path: string): string[] => bases.map((base) => join(base, path));
  // webpack://@scope/name/./src/a.js?query
  const virtual = /^(?!file:)[a-z][\w+.-]+:(?:\/\/(?:@[^/]*\/)?[^/]*\/)?([^?]*)/i.exec(joined)?.[1];
  if (virtual !== undefined) {
    const path = /\/(\.\.?\/.*)/.exec(`/${virtual}`)?.[1] ?? virtual;
    return { said: [], guessed: isAbsolute(path) ? [path, ...below(path)] : below(path) };
  }
  const path = joined.startsWith('file:') ? fileURLToPath(joined) : joined;
  const spellings = [path, path.replace(/(?:%[\da-f]{2})+/gi, decodeURIComponent), path.replace(/\?.*/, '')];
  // tsc makes names relative to the folder of its sources, which a sourceRoot hides.
  const guessed = sourceRoot ? [...below(path), ...below(name), ...below(join('src', name))] : [];
  // Angular names its sources from the workspace.
  return { said: spellings.map((spelling) => resolve(folder, spelling)), guessed, byText: below(path) };
}

/** Nothing, for a name that leads to no path. A guess needs the map's text to agree, or the package to be the build's. */
export function locate(source: Named, folder: string, root: string): Located | undefined {
  let candidates: ReturnType<typeof candidatesOf>;
  try {
    candidates = candidatesOf(source, folder, root);
  } catch {
    return undefined;
  }
  const existing = (paths: string[]): Required<Located>[] =>
    [...new Set(paths)].flatMap((path) => {
      const text = readText(path);
      return text === undefined ? [] : { file: realPath(path), text };
    });
  const [said] = existing(candidates.said);
  if (said) return said;
  const { content } = source;
  const guessed = existing(candidates.guessed);
  const same =
    content === undefined
      ? []
      : [...guessed, ...existing(candidates.byText ?? [])].filter(({ text }) => isSameText(text, content));
  if (same.length > 0) return same.find(({ text }) => text === content) ?? same[0];
  const home = foldersUp(folder, root).find((base) => readText(join(base, 'package.json')) !== undefined) ?? root;
  const near = guessed.filter(({ file }) => isBelow(home, file));
  if (near.length === 1) return near[0];
  // A published build has its sources in its maps alone. A path with neither file nor text says nothing.
  const [path] = candidates.said;
  return path && content !== undefined && !source.sourceRoot && isBelow(root, path) ? { file: path } : undefined;
}

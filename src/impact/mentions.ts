/** The files that a text names by a relative path, whether it imports, mocks, starts or reads them. */
import { posix } from 'node:path';

const RELATIVE_PATH = /["'`](\.\.?(?:\/[^"'`\n]*)?)["'`]/g;
const ENDINGS = ['js', 'ts', 'mjs', 'cjs', 'mts', 'cts', 'jsx', 'tsx'];

/** A path without what an import may leave out, or spell differently. */
export function stemOf(path: string): string {
  return path.replace(/(?:\/index)?(?:\.[cm]?[jt]sx?)?\/?$/, '');
}

export function stemsNamedBy(path: string, text: string): string[] {
  return Array.from(text.matchAll(RELATIVE_PATH), ([, name]) => stemOf(posix.join(posix.dirname(path), name)));
}

export function pathsOfStem(stem: string): string[] {
  return ENDINGS.flatMap((ending) => [`${stem}.${ending}`, posix.join(stem, `index.${ending}`)]);
}

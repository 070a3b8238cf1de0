/** The project's files, as far as matching paths asks for them. Paths are tidy, and relative to the root. */

import { type Dirent, existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Ignore } from 'ignore';
import { composed, nameOf } from '../../basics/paths.ts';
import { entryLike, ignoresCase } from '../../basics/spelling.ts';

const NOT_SEARCHED = /^(?:\.|(?:node_modules|site-packages|__pycache__)$)/;
/** A search from the top of a disk must end too. */
export const MOST_ENTRIES = 2_000_000;
const NONE: readonly string[] = [];

export class Tree {
  readonly root: string;
  /** Whether the search gave up at `MOST_ENTRIES`. */
  cutShort = false;
  private readonly listings = new Map<string, Set<string>>();
  private readonly ignoreFiles = new Map<string, Ignore | undefined>();
  private foldsCase: boolean | undefined;
  private byName: Map<string, string[]> | undefined;
  /** For an ending that many files have, those files by their ending of one step more. */
  private readonly longer = new Map<string, Map<string, string[]>>();

  constructor(root: string) {
    this.root = root;
  }

  /** A path as the disk spells it, if it is there. Lists only the folders on the way. */
  find(path: string): string | undefined {
    const cut = path.lastIndexOf('/');
    const written = path.slice(0, cut + 1);
    const name = path.slice(cut + 1);
    if (name === '..') return path;
    const parent = cut < 0 || this.listings.has(written) ? written : this.find(path.slice(0, cut))?.concat('/');
    if (parent === undefined) return undefined;
    const names = this.namesIn(parent);
    if (names.has(name)) return parent === written ? path : parent + name;
    this.foldsCase ??= ignoresCase(this.root);
    const other =
      (/[^ -~]/.test(name) && [name.normalize('NFC'), name.normalize('NFD')].find((each) => names.has(each))) ||
      (this.foldsCase && existsSync(join(this.root, path)) && entryLike(name, names));
    return other ? parent + other : undefined;
  }

  /** The files whose last steps are these. The first call searches the whole project. */
  endingIn(ending: string): readonly string[] {
    const wanted = composed(ending);
    this.byName ??= this.search();
    let cut = wanted.lastIndexOf('/');
    let files: readonly string[] = this.byName.get(wanted.slice(cut + 1)) ?? NONE;
    while (cut > 0 && files.length > 8) {
      const known = wanted.slice(cut);
      if (!this.longer.has(known)) this.longer.set(known, byStepBefore(files, known));
      const next = wanted.lastIndexOf('/', cut - 1);
      files = this.longer.get(known)?.get(wanted.slice(next + 1, cut)) ?? NONE;
      cut = next;
    }
    return cut < 0 ? files : files.filter((file) => `/${composed(file)}`.endsWith(`/${wanted}`));
  }

  /** Empty for a file that cannot be read. */
  text(path: string): string {
    try {
      return readFileSync(join(this.root, path), 'utf8');
    } catch {
      return '';
    }
  }

  /** Whether a .gitignore names a file, or a folder that ends in a slash: a build's copy, most likely. */
  isIgnored(path: string): boolean {
    const folders = ['', ...Array.from(path.matchAll(/\/(?=.)/g), ({ index }) => path.slice(0, index + 1))];
    return /^[^.]/.test(path) && folders.some((folder) => this.rulesOf(folder)?.ignores(path.slice(folder.length)));
  }

  private rulesOf(folder: string): Ignore | undefined {
    if (!this.ignoreFiles.has(folder)) {
      const text = this.find(`${folder}.gitignore`) && this.text(`${folder}.gitignore`);
      const ignore: typeof import('ignore') = createRequire(import.meta.url)('ignore');
      this.ignoreFiles.set(
        folder,
        text ? ignore({ ignorecase: false, allowRelativePaths: true }).add(text) : undefined,
      );
    }
    return this.ignoreFiles.get(folder);
  }

  private namesIn(folder: string): Set<string> {
    const names = this.listings.get(folder) ?? new Set(this.entriesOf(folder).map(({ name }) => name));
    this.listings.set(folder, names);
    return names;
  }

  private entriesOf(folder: string): Dirent[] {
    try {
      return readdirSync(`${this.root}/${folder}`, { withFileTypes: true });
    } catch {
      return [];
    }
  }

  private search(): Map<string, string[]> {
    const byName = new Map<string, string[]>();
    const folders = [''];
    let seen = 0;
    for (const folder of folders) {
      this.cutShort = seen > MOST_ENTRIES;
      if (this.cutShort) break;
      for (const entry of this.entriesOf(folder)) {
        seen++;
        if (!entry.isDirectory()) append(byName, composed(entry.name), folder + entry.name);
        else if (!NOT_SEARCHED.test(entry.name)) folders.push(`${folder}${entry.name}/`);
      }
    }
    return byName;
  }
}

function byStepBefore(files: readonly string[], ending: string): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const file of files) append(groups, nameOf(composed(file).slice(0, -ending.length)), file);
  return groups;
}

function append(lists: Map<string, string[]>, key: string, item: string): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

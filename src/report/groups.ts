/** `--group-by`: a row that stands for all the files of a folder or a package. */
import { readdirSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { linesFrom } from '../coverage/lines.ts';
import { compareText, type FileCoverage } from '../coverage/model.ts';
import { totalsOf } from '../coverage/totals.ts';
import type { Grouping, Report } from './report.ts';

const MANIFEST =
  /^(?:package\.json|deno\.jsonc?|go\.mod|Cargo\.toml|pyproject\.toml|setup\.py|pom\.xml|build\.gradle(?:\.kts)?|composer\.json|pubspec\.yaml|.*\.(?:[cf]sproj|gemspec))$/;

/** Returns a test of whether a folder below the root is a package. */
export function manifestFinder(root: string): (folder: string) => boolean {
  const known = new Map<string, boolean>();
  const look = (folder: string): boolean => {
    try {
      return readdirSync(resolve(root, folder)).some((name) => MANIFEST.test(name));
    } catch {
      return false;
    }
  };
  return (folder) => {
    if (!known.has(folder)) known.set(folder, look(folder));
    return !!known.get(folder);
  };
}

function packageFinder(root: string): (folder: string) => string {
  const known = new Map<string, string>();
  const hasManifest = manifestFinder(root);
  const packageOf = (folder: string): string => {
    const parent = posix.dirname(folder);
    const found = known.get(folder) ?? (parent === folder || hasManifest(folder) ? folder : packageOf(parent));
    known.set(folder, found);
    return found;
  };
  return packageOf;
}

/** Each has totals alone. */
export function groupsOf({ root, files }: Pick<Report, 'root' | 'files'>, by: Grouping): FileCoverage[] {
  const groupOf = by === 'package' ? packageFinder(root) : (folder: string): string => folder;
  const members = new Map<string, FileCoverage[]>();
  for (const file of files) {
    const name = groupOf(posix.dirname(file.path)).replace(/\/?$/, '/');
    if (!members.has(name)) members.set(name, []);
    members.get(name)?.push(file);
  }
  return [...members]
    .sort(([a], [b]) => compareText(a, b))
    .map(([path, own]) => ({ path, lines: linesFrom([]), stated: totalsOf(own) }));
}

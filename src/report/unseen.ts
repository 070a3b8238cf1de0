/** What a gate did not look at, in words. */

import { listSome, plural } from '../basics/messages.ts';

export interface UnseenPlace {
  /** That of a package or folder ends in a slash. */
  path: string;
  files: number;
}

export interface UnseenList {
  /** The first of them. */
  named: UnseenPlace[];
  count: number;
}

/** The source files that `--all` would add. Packages and folders are those that are absent as a whole. */
export interface UnseenSources extends Record<'packages' | 'folders' | 'files', UnseenList> {
  total: number;
  /** If not, the numbers may include files without code. What is named has code in any case. */
  isExact: boolean;
}

export interface Unseen {
  sources?: UnseenSources;
  /** Files that only their name made tests, and that a source imports. */
  misnamed: string[];
  /** Links to sources outside the root. */
  links?: string[];
  /** Those whose sources the `include` of c8 or nyc takes only from their own folder. */
  workspaces?: string[];
}

/** The most folders, and the most files, that any report names. */
export const MOST_NAMED = 10;
const MOST_PACKAGES = 30;
const LONGEST_PATH = 100;

function shortened(path: string): string {
  return path.length > LONGEST_PATH ? `${path.slice(0, LONGEST_PATH / 2)}…${path.slice(-LONGEST_PATH / 2)}` : path;
}

function describeSources(sources: UnseenSources, name: (path: string) => string): string {
  const { packages, folders, files, total, isExact } = sources;
  const bound = isExact ? '' : 'up to ';
  // Each kind has room of its own, so that no number of files can hide a package.
  const describeList = ({ named, count }: UnseenList, most: number, noun: string): string[] => {
    const shown = named
      .slice(0, most)
      .map(({ path, files }) => (isExact && files > 1 ? `${name(path)} (${files} files)` : name(path)));
    const rest = count - shown.length;
    return rest > 0 ? [...shown, `${named.length === count ? '' : bound}${plural(rest, `more ${noun}`)}`] : shown;
  };
  const places = [
    ...describeList(packages, MOST_PACKAGES, 'package'),
    ...describeList(folders, MOST_NAMED, 'folder'),
    ...describeList(files, MOST_NAMED, 'file'),
  ];
  const counts = `--all counts ${total === 1 ? 'it' : 'them'}`;
  return `the totals leave out ${bound}${plural(total, 'source file')} that dascov did not see: ${places.join(', ')}. ${counts}`;
}

/** One sentence for each kind, where there is any. `quote` makes a path safe to show. */
export function describeUnseen(unseen: Unseen | undefined, quote = (path: string): string => path): string[] {
  const { sources, misnamed = [], links = [], workspaces = [] } = unseen ?? {};
  const name = (path: string): string => quote(shortened(path));
  const sentences = sources ? [describeSources(sources, name)] : [];
  const listOf = (paths: string[]): string => listSome(paths.map(name), MOST_PACKAGES);
  if (links.length > 0)
    sentences.push(
      `links lead to sources outside the root, which are not measured: ${listOf(links)}. To count them, use --root`,
    );
  if (workspaces.length > 0)
    sentences.push(
      `the "include" of c8 or nyc starts from the root, and so leaves out the sources of ${listOf(workspaces)}. To count them, use --include`,
    );
  if (misnamed.length === 0) return sentences;
  const [files, them] = misnamed.length === 1 ? ['a file as a test', 'it'] : ['files as tests', 'them'];
  const names = listOf(misnamed);
  return [
    ...sentences,
    `the name alone left out ${files}, though a source imports ${them} or a package offers ${them}: ${names}. To count ${them}, use --no-default-excludes with --exclude`,
  ];
}

/** The same as one line, which is empty where there is nothing to say. */
export function unseenLine(unseen: Unseen | undefined): string {
  return describeUnseen(unseen).join('. Also, ');
}

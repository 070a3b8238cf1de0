/** Takes the sections of one input after another, and hands each on with its place in the project. */
import { resolve } from 'node:path';
import { listSome } from '../../basics/messages.ts';
import { isAnchored, type Rewrite, relativeToRoot, tidyPath } from '../../basics/paths.ts';
import type { ConflictListener } from '../../coverage/merge.ts';
import type { PackedFile } from '../../coverage/packed/file.ts';
import { Shelf } from '../../coverage/packed/shelf.ts';
import { Sums } from '../../coverage/packed/sums.ts';
import { damaged, type Problem, warning } from '../../problems/problem.ts';
import { STANDARD_INPUT } from '../find.ts';
import type { Origin } from '../origin.ts';
import { LocalPaths } from './local-paths.ts';
import { moveFinder } from './moves.ts';
import { PathMatcher } from './path-matcher.ts';
import { foldersAround } from './site.ts';
import { MOST_ENTRIES, Tree } from './tree.ts';

/** Files without a place are not merged, and memory must not grow with the number of shards. */
const MOST_APART = 20_000;

export interface MatchOptions {
  root: string;
  rewrites?: readonly Rewrite[];
  /** For the inputs that `--place` names, their folder, relative to the root. */
  places?: ReadonlyMap<string, string>;
  /** Keep relative paths as they are, as when the tracefile was written for this root. */
  fromRoot?: boolean;
}

export interface OpenInput {
  take(file: PackedFile, origin: Origin): void;
  end(): void;
}

export class InputMatcher {
  private readonly options: MatchOptions;
  private readonly problems: Problem[];
  private readonly onConflict: ConflictListener;
  private readonly tree: Tree;
  private readonly local: LocalPaths;
  private readonly hasSeveralInputs: boolean;
  private readonly shelf = new Shelf();
  private readonly bestMoves = moveFinder();
  private opened = 0;
  private apart = 0;

  constructor(options: MatchOptions, inputs: number, problems: Problem[], onConflict: ConflictListener) {
    this.options = options;
    this.problems = problems;
    this.onConflict = onConflict;
    this.tree = new Tree(options.root);
    this.local = new LocalPaths(options.root);
    this.hasSeveralInputs = inputs > 1;
  }

  /** `add` gets each file with its tidy path as written, and its place. `selects` says whether a place is reported. */
  open(input: string, add: (file: PackedFile, path: string) => void, selects: (path: string) => boolean): OpenInput {
    const { tree, local, bestMoves } = this;
    // The files of the first input stay, and those of the next are likely to be merged into them.
    const shelf = this.opened++ > 0 ? this.shelf : undefined;
    const { root, rewrites = [], places, fromRoot } = this.options;
    const folder = places?.get(input);
    const told = folder !== undefined;
    const around = told || input === STANDARD_INPUT ? [] : foldersAround(root, resolve(input));
    const site = { tree, local, rewrites, bestMoves, told, around, base: folder ? `${folder}/` : '' };
    const label = input === STANDARD_INPUT ? 'stdin' : relativeToRoot(root, resolve(input));
    const groups = new Map<string, { matcher: PathMatcher; held: Sums; group?: string }>();

    const take = (file: PackedFile, origin: Origin): void => {
      file.path = tidyPath(file.path);
      const { format, sources, group } = origin;
      const key = sources.length === 0 && !group ? format : [format, group, ...sources].join('\0');
      let own = groups.get(key);
      if (!own) {
        own = { matcher: new PathMatcher(site, origin), held: new Sums(this.onConflict), group };
        groups.set(key, own);
      }
      const path = fromRoot ? (local.nameOf(file.path, false) ?? file.path) : own.matcher.alone(file.path);
      if (path !== undefined) add(file, path);
      else if (own.held.add(file) === file) shelf?.put(file);
    };

    const end = (): void => {
      const tie = { paths: [] as string[], folders: new Set<string>(), leftOut: false };
      for (const { matcher, held, group } of groups.values()) {
        const prefix = [this.hasSeveralInputs && label, groups.size > 1 && group].filter(Boolean).join('/');
        const spots = matcher.together();
        // The file that was read last gives its memory back first.
        for (const written of [...held.paths()].reverse()) {
          const spot = spots.get(written) ?? written;
          let path = typeof spot === 'string' ? spot : matcher.bare(written);
          if (typeof spot !== 'string') {
            if (selects(path) || spot.tied.some((each) => selects(each + path))) {
              tie.paths.push(path);
              for (const each of spot.tied) tie.folders.add(each.slice(0, -1) || '.');
            }
            if (prefix && ++this.apart > MOST_APART) {
              tie.leftOut = true;
              continue;
            }
            if (prefix) path = `${prefix}/${isAnchored(path) ? path.replace(/^\/+/, '') : path}`;
          }
          for (const file of held.dialects(written)) {
            if (shelf) file.bringBack();
            add(file, path);
          }
        }
      }
      shelf?.clear();
      if (tie.paths.length > 0) this.problems.push(damaged(tieMessage(input, root, tie)));
    };
    return { take, end };
  }

  finish(): void {
    if (this.tree.cutShort)
      this.problems.push(warning(`the search for the inputs' files ended after ${MOST_ENTRIES} names. Pass --root`));
  }
}

export function tieMessage(
  input: string,
  root: string,
  { paths, folders, leftOut }: { paths: string[]; folders: Set<string>; leftOut: boolean },
): string {
  const sorted = [...folders].sort();
  const word = `${input}=${relativeToRoot(process.cwd(), resolve(root, sorted[0])) || '.'}`;
  const quoted = /^[\w@+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return (
    `${input === STANDARD_INPUT ? 'standard input' : input}: several folders fit ${listSome(paths.sort(), 3)} equally: ` +
    `${sorted.slice(0, 5).join(', ')}${sorted.length > 5 ? ' and others' : ''}.${leftOut ? ' These files are left out.' : ''} ` +
    `Say which, as in: --place${input === STANDARD_INPUT ? '=' : ' '}${quoted}`
  );
}

/** Finds the change of prefix under which most of a tracefile's paths are files of the project. */
import { composed, isAnchored, tidyPath } from '../../basics/paths.ts';
import { best, closeness, type Site } from './site.ts';

/** `/ci/app/src/a.js` is `web/src/a.js` by the move from `/ci/app/` to `web/`. A move from '' takes any relative path. */
export interface Move {
  from: string;
  to: string;
}

/** The paths that one file of a tracefile may have: one, or one for each of Cobertura's sources. */
export type Spellings = readonly string[];

const MOST_TRIED = 40;
/** One tracefile asks about its first paths, then about all, and then about those that are left. */
const MOST_REMEMBERED = 4;
/** An ending that more files have says nothing, as long as a longer one matches. */
const COMMON = 100;
const DEPENDENCY =
  /(?:^|\/)(?:node_modules|(?:site|dist)-packages|pkg\/mod|\.cargo)\/|^\/usr\/(?:local\/)?(?:include|lib)\//;
const MANIFESTS = ['package.json', 'pyproject.toml', 'setup.py', 'Cargo.toml', 'composer.json', 'pubspec.yaml'];

export function moved({ from, to }: Move, path: string): string | undefined {
  if (from === '' ? isAnchored(path) : !path.startsWith(from)) return undefined;
  const rest = path.slice(from.length);
  return rest.startsWith('../') ? tidyPath(to + rest) : to + rest;
}

/** The files that exist for these spellings after a move. */
export function filesAfter({ tree }: Site, move: Move, spellings: Spellings): string[] {
  const files: string[] = [];
  for (const spelling of spellings) {
    const path = moved(move, spelling);
    const file = path && tree.find(path);
    if (file && !files.includes(file)) files.push(file);
  }
  return files;
}

export type MoveFinder = (site: Site, files: readonly Spellings[]) => readonly Move[];

/** `bestMoves` for one tree. A shard mostly starts with the same paths as the last, and is spared the work. */
export function moveFinder(): MoveFinder {
  const recent: { key: string; files: readonly Spellings[]; moves: readonly Move[] }[] = [];
  return (site, files) => {
    const key = [site.base, ...site.around].join('\0');
    const known = recent.find((each) => each.key === key && areSame(each.files, files));
    if (known) return known.moves;
    const moves = bestMoves(site, files);
    if (recent.unshift({ key, files, moves }) > MOST_REMEMBERED) recent.pop();
    return moves;
  };
}

function areSame(a: readonly Spellings[], b: readonly Spellings[]): boolean {
  return (
    a.length === b.length &&
    a.every((each, i) => each.length === b[i].length && each.every((path, j) => path === b[i][j]))
  );
}

/** The moves that fit best: none, one, or several that fit equally. */
function bestMoves(site: Site, given: readonly Spellings[]): readonly Move[] {
  const files = given.filter((spellings) => !DEPENDENCY.test(spellings[0]));
  const counts = new Map<Move, number>();
  const fits = (move: Move, spellings: Spellings): boolean => filesAfter(site, move, spellings).length > 0;
  const count = (move: Move): number => {
    if (!counts.has(move)) counts.set(move, files.filter((spellings) => fits(move, spellings)).length);
    return counts.get(move) ?? 0;
  };
  const isNear = ({ to }: Move): boolean => to === site.base || site.around.includes(to);
  // A few names in common with some folder are chance. A file joined from several machines has a prefix for each.
  const isLikely = (move: Move): boolean => {
    if (count(move) === 0) return false;
    if (count(move) >= 5 || count(move) * 3 >= files.length || (move.from === '' && isNear(move))) return true;
    const own = files.filter((spellings) => moved(move, spellings[0]));
    return move.to === site.base && own.every((each) => fits(move, each) && each[0].includes('/', move.from.length));
  };
  const choose = (moves: Move[]): readonly Move[] => {
    const equal = best(moves.filter(isLikely), count, ({ from }) => -from.split('/').length);
    // The base wins among equals, except against the package that the tracefile lies in.
    if (equal.some(({ to }) => to === site.base))
      return equal.filter(({ to }) => to === site.base || (site.around.includes(to) && isPackage(site, to)));
    return best(
      equal,
      ({ to }) => closeness(site, to),
      ({ to }) => !site.tree.isIgnored(to),
    );
  };

  const near = nearMoves(site, files);
  const first = choose(near);
  const missed = files.length - (first.length > 0 ? count(first[0]) : 0);
  // Some files of any tracefile are generated, or gone by now. They are not worth a search.
  if (missed * 10 <= files.length) return first;
  const far = farMoves(site, files).filter(({ from, to }) => !near.some((m) => m.from === from && m.to === to));
  const chosen = choose([...near, ...far]);
  if (chosen.length !== 1 || chosen[0].from !== '' || isNear(chosen[0])) return chosen;
  // Tracefiles of several packages that were joined have no one folder.
  const others = files.filter((each) => !fits(chosen[0], each) && !fits({ from: '', to: site.base }, each));
  const rivals = far.filter((move) => {
    const own = move.from === '' ? others.filter((spellings) => fits(move, spellings)).length : 0;
    return own > 1 || own * 3 >= files.length;
  });
  return [...chosen, ...rivals];
}

function isPackage({ tree }: Site, folder: string): boolean {
  return MANIFESTS.some((name) => tree.find(folder + name));
}

/** Moves to the base, or to a folder around the tracefile. They need no search. */
function nearMoves(site: Site, files: readonly Spellings[]): Move[] {
  const folders = [site.base, ...site.around];
  const votes = new Votes(site);
  for (const path of files.flat()) {
    for (let cut = path.indexOf('/'); cut >= 0; cut = path.indexOf('/', cut + 1)) {
      const from = path.slice(0, cut + 1);
      if (from.endsWith('../') || !mayDrop(site, from)) continue;
      for (const to of folders) if (site.tree.find(to + path.slice(cut + 1))) votes.add(path, to + path.slice(cut + 1));
    }
  }
  return [...folders.map((to) => ({ from: '', to })), ...votes.leaders()];
}

function farMoves(site: Site, files: readonly Spellings[]): Move[] {
  const votes = new Votes(site);
  for (const path of files.flat()) {
    const steps = path.split('/');
    const matches = new Set<string>();
    for (let i = 0; i < steps.length; i++) {
      if (steps[i] === '..' || steps[i] === '') continue;
      if (i > 0 && !mayDrop(site, `${steps.slice(0, i).join('/')}/`)) break;
      const found = site.tree.endingIn(steps.slice(i).join('/'));
      if (matches.size > 0 && found.length > COMMON) break;
      for (const file of found) matches.add(file);
    }
    for (const file of matches) votes.add(path, file);
  }
  return votes.leaders();
}

/** The start of a relative path is part of the file's name, unless it only leads up, or down to the root. */
function mayDrop({ tree, base }: Site, from: string): boolean {
  return isAnchored(from) || /^(?:\.\.\/)+$/.test(from) || `${tidyPath(tree.root)}/${base}`.endsWith(`/${from}`);
}

class Votes {
  private readonly site: Site;
  private readonly votes = new Map<string, Move & { votes: number }>();

  constructor(site: Site) {
    this.site = site;
  }

  /** Counts the shortest move that makes `file` of `path`. */
  add(path: string, file: string): void {
    if (!file.startsWith(this.site.base)) return;
    const [before, after] = [path.split('/'), file.split('/')];
    while (before.length > 0 && after.length > 0 && composed(before.at(-1) ?? '') === composed(after.at(-1) ?? '')) {
      before.pop();
      after.pop();
    }
    // /ci/packages/gone/a.js is not packages/web/a.js.
    if (after.length > 1 && before.includes(after[0]) && this.site.base === '') return;
    const [from, to] = [before, after].map((steps) => steps.map((step) => `${step}/`).join(''));
    const move = this.votes.get(`${from}\0${to}`) ?? { from, to, votes: 0 };
    move.votes++;
    this.votes.set(`${from}\0${to}`, move);
  }

  leaders(): Move[] {
    return [...this.votes.values()].sort((a, b) => b.votes - a.votes || (a.to < b.to ? -1 : 1)).slice(0, MOST_TRIED);
  }
}

/** Beside paths that have their place, a stray one is more likely a library's than ours: its name alone is too little. */
export function isSure(site: Site, move: Move, files: Spellings[]): boolean {
  if (!isAnchored(move.from)) return true;
  const found = files.flatMap((spellings) => filesAfter(site, move, spellings));
  return found.length > 1 || (move.to === site.base && found.some((file) => file.includes('/', move.to.length)));
}

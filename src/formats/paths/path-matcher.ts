/** Finds the one name that a file has in reports, whatever a tracefile called it. */
import { isAnchored, nameOf, type Rewrite, rewritePath, tidyPath } from '../../basics/paths.ts';
import type { Origin } from '../origin.ts';
import { placeInModules } from './go-modules.ts';
import { placeInPackages } from './jvm-packages.ts';
import type { LocalPaths } from './local-paths.ts';
import { filesAfter, isSure, type Move, type MoveFinder, moved, type Spellings } from './moves.ts';
import { best, type Site, type Spot } from './site.ts';

/** After this many paths that agree, the others are placed as they come, and need not be held. */
const SAMPLE = 200;
/** No system has a file of a longer one. */
const LONGEST_PATH = 4096;
const JVM_SOURCE = /\.(?:java|kt|scala|groovy)$/;

export interface Setting extends Site {
  bestMoves: MoveFinder;
  local: LocalPaths;
  rewrites: readonly Rewrite[];
  /** Whether `--place` gave the base. */
  told: boolean;
}

/** Places the tidy paths of one tracefile, or of one group in it. */
export class PathMatcher {
  private readonly site: Setting;
  private readonly origin: Origin;
  private readonly sources: string[];
  /** The paths that wait for `together`, by their written form. */
  private readonly open = new Map<string, Spellings>();
  private sampled: readonly Move[] | undefined;
  private hasLocalPaths = false;

  constructor(site: Setting, origin: Origin) {
    this.site = site;
    this.origin = origin;
    this.sources = origin.sources
      .filter(({ length }) => length <= LONGEST_PATH)
      .map((source) => tidyPath(source.trim() || '.'));
  }

  /** Returns nothing for a path whose place depends on the others. */
  alone(written: string): string | undefined {
    if (this.open.has(written)) return undefined;
    if (written.length > LONGEST_PATH) return this.bare(written);
    const quick = this.quickly(written);
    if (quick !== undefined) return quick;
    const spellings = this.spellingsOf(written);
    const local = this.localFiles(spellings);
    this.hasLocalPaths ||= local.length > 0;
    if (local.length === 1) return local[0];
    const placed = this.sampled && local.length === 0 ? this.bySample(written, spellings, this.sampled) : undefined;
    if (placed !== undefined) return placed;
    this.open.set(written, spellings);
    if (this.open.size === SAMPLE && !this.isImportPath(written) && this.origin.format !== 'jacoco')
      this.sampled = this.site.bestMoves(this.site, [...this.open.values()]);
    return undefined;
  }

  /** Ends the tracefile, and places all that `alone` left open. */
  together(): Map<string, Spot> {
    const { site, open } = this;
    const spots = new Map<string, Spot>();
    const left = (): string[] => [...open.keys()].filter((written) => !spots.has(written));
    const settle = (paths: string[], place: (bare: string[]) => (Spot | undefined)[]): void => {
      if (paths.length === 0) return;
      for (const [i, spot] of place(paths.map((path) => this.bare(path))).entries())
        if (spot) spots.set(paths[i], spot);
    };
    for (const [written, spellings] of open) {
      const local = this.localFiles(spellings);
      if (local.length > 1) spots.set(written, this.oneOf(local, written));
    }
    if (this.origin.format === 'jacoco') settle(left(), (paths) => placeInPackages(site, paths, this.origin.group));
    else {
      const imports = left().filter((path) => this.isImportPath(path));
      settle(imports, (paths) => placeInModules(site, paths));
      // Beside the project's modules, any other is a dependency.
      if (imports.some((path) => spots.has(path)))
        settle(
          imports.filter((path) => !spots.has(path)),
          (paths) => paths,
        );
      this.move(left(), (written) => open.get(written) ?? [], spots);
      // A source may be no folder at all.
      if (this.sources.length > 0 && spots.size === 0 && !this.hasLocalPaths)
        this.move(left(), (written) => [this.bare(written)], spots);
      // Converters keep JaCoCo's paths, which span modules.
      const isOpen = (path: string): boolean => typeof spots.get(path) === 'object' && !isAnchored(this.bare(path));
      const classes = [...open.keys()].filter((path) => JVM_SOURCE.test(path) && isOpen(path));
      settle(classes, (paths) => placeInPackages(site, paths));
    }
    for (const written of left()) spots.set(written, this.unmoved(written));
    for (const [written, spot] of spots)
      if (typeof spot === 'string' && !isAnchored(spot)) spots.set(written, site.tree.find(spot) ?? spot);
    return spots;
  }

  /** The path after `--rewrite`. */
  bare(written: string): string {
    return this.site.rewrites.length > 0 ? rewritePath(written, this.site.rewrites) : written;
  }

  /** The commonest cases once the sample is known: a relative path that fits the root, or no file at all. */
  private quickly(written: string): string | undefined {
    const { sampled, site } = this;
    if (!sampled || site.told || site.rewrites.length + this.sources.length > 0 || isAnchored(written))
      return undefined;
    if (sampled.length === 0) {
      // A mere namesake is no reason to wait, unless a move or a module may drop the start of the path.
      const first = written.slice(0, written.indexOf('/'));
      const mayShorten = first === '..' || written.endsWith('.go') || site.tree.root.includes(first);
      return site.tree.endingIn(mayShorten ? nameOf(written) : written).length === 0 ? written : undefined;
    }
    const staysPut = sampled.length === 1 && sampled[0].from === '' && sampled[0].to === '';
    return staysPut && written[0] !== '.' ? site.tree.find(written) : undefined;
  }

  private spellingsOf(written: string): Spellings {
    const bare = this.bare(written);
    if (this.sources.length === 0 || bare !== written || isAnchored(bare)) return [bare];
    return this.sources.map((source) => this.bare(tidyPath(`${source.replace(/\/$/, '')}/${written}`)));
  }

  private localFiles(spellings: Spellings): string[] {
    const { local, tree } = this.site;
    if (spellings.length === 1 && !isAnchored(spellings[0])) return [];
    const paths = spellings.flatMap((path) => local.nameOf(path, this.sources.length === 0) ?? []);
    const files = new Set(paths.flatMap((path) => (isAnchored(path) ? path : (tree.find(path) ?? []))));
    const wanted = [...files].filter((file) => files.size === 1 || file.startsWith(this.site.base));
    return wanted.length === 0 && this.sources.length === 0 ? paths : wanted;
  }

  private isImportPath(written: string): boolean {
    const path = this.bare(written);
    return path.endsWith('.go') && !isAnchored(path) && !this.site.tree.find(this.site.base + path);
  }

  private bySample(written: string, spellings: Spellings, moves: readonly Move[]): string | undefined {
    if (moves.length === 0) {
      const isNowhere = this.site.tree.endingIn(nameOf(written)).length === 0;
      return isNowhere ? this.unmoved(written) : undefined;
    }
    const files = moves.length === 1 ? filesAfter(this.site, moves[0], spellings) : [];
    return files.length === 1 ? files[0] : undefined;
  }

  /** One move takes the relative paths, and one more each machine's absolute ones. */
  private move(paths: string[], spellingsOf: (written: string) => Spellings, spots: Map<string, Spot>): void {
    const { site } = this;
    let left = paths;
    let moves = spots.size === 0 && this.sampled?.length === 1 ? this.sampled : undefined;
    for (let isFirst = !this.hasLocalPaths; left.length > 0; isFirst = false, moves = undefined) {
      const files = left.map(spellingsOf);
      moves ??= site
        .bestMoves(site, files)
        .filter((move) => isFirst || this.sources.length > 1 || isSure(site, move, files));
      for (const written of left) {
        const spot = moves.length > 0 && this.after(moves, written, spellingsOf(written));
        if (spot) spots.set(written, spot);
      }
      const before = left.length;
      left = left.filter((written) => !spots.has(written));
      if (left.length === before) return;
    }
  }

  private after(all: readonly Move[], written: string, spellings: Spellings): Spot | undefined {
    const { site } = this;
    const apply = all.filter((move) => spellings.some((path) => moved(move, path)));
    if (apply.length === 0) return undefined;
    // Moves from different prefixes are no rivals.
    const fits = (from: string): boolean =>
      apply.some((each) => each.from === from && filesAfter(site, each, spellings).length > 0);
    const moves = best(apply, ({ from }) => fits(from));
    const [move] = moves;
    if (moves.some(({ to }) => to !== move.to)) return { tied: [...new Set(moves.map(({ to }) => to))] };
    for (const each of [move, ...[site.base, ...site.around].map((to) => ({ from: '', to }))]) {
      const files = filesAfter(site, each, spellings);
      if (files.length > 0) return this.oneOf(files, written);
    }
    // A file that is generated or gone goes with the others, unless it may have another source, or lies above them.
    const guess = spellings.length === 1 ? moved(move, spellings[0]) : undefined;
    return guess?.startsWith('../') && move.to === '' ? undefined : guess;
  }

  private oneOf(files: string[], written: string): Spot {
    const wanted = files.filter((file) => files.length === 1 || file.startsWith(this.site.base));
    return wanted.length === 1 ? wanted[0] : { tied: files.map((file) => file.slice(0, -written.length)) };
  }

  private unmoved(written: string): string {
    const { base, told, tree, local } = this.site;
    const path = this.bare(written);
    const [first] = this.spellingsOf(written);
    const known = isAnchored(path) || this.hasLocalPaths ? local.nameOf(first, false) : undefined;
    if (known || isAnchored(path)) return known ?? path;
    return told && !(path.startsWith(base) && tree.find(path)) ? tidyPath(base + path) : path;
  }
}

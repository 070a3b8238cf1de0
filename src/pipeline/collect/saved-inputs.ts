/** Adds up the saved runs among the inputs, and holds them against the sources at hand. */
import { resolve } from 'node:path';
import { digestOfFile } from '../../basics/digest.ts';
import { InputError, listSome } from '../../basics/messages.ts';
import { relativeToRoot, rewritePath } from '../../basics/paths.ts';
import { compareText } from '../../coverage/model.ts';
import { selector } from '../../coverage/selection.ts';
import { STANDARD_INPUT } from '../../formats/find.ts';
import { tieMessage } from '../../formats/paths/inputs.ts';
import { foldersAround } from '../../formats/paths/site.ts';
import { Tree } from '../../formats/paths/tree.ts';
import { homesOf } from '../../formats/saved/home.ts';
import { damaged, type Problem } from '../../problems/problem.ts';
import { RunSum } from '../../saved/sum.ts';
import { moved, withoutReports } from '../../saved/travel.ts';
import type { SavedRun } from '../../saved/types.ts';
import type { FileSettings } from '../../settings/settings.ts';

export class SavedInputs {
  private readonly settings: FileSettings;
  private readonly places: ReadonlyMap<string, string>;
  private readonly selects: (path: string) => boolean;
  private readonly tree: Tree;
  private readonly sum: RunSum;
  private readonly todaysDigests = new Map<string, string | undefined>();
  /** For each file that was measured from other source than today's, the first input that has it so. */
  private readonly outdated = new Map<string, string>();
  private readonly toldProblems = new Set<string>();
  private hasSources = false;

  /** `places` are the folders that `--place` gives. */
  constructor(settings: FileSettings, places: ReadonlyMap<string, string>) {
    this.settings = settings;
    this.places = places;
    this.selects = selector(settings);
    this.tree = new Tree(settings.root);
    // Whatever the order of the inputs, the same version stays: today's, if one of them has it.
    this.sum = new RunSum((path, next = '', known = '') => {
      const today = this.digestOf(path);
      return known !== today && (next === today || compareText(next, known) > 0);
    });
  }

  /** Returns the paths that its files have in the project. */
  add(given: SavedRun, input: string): string[] {
    const name = input === STANDARD_INPUT ? 'standard input' : input;
    const run = this.matchPaths(withoutReports(given), input);
    for (const { path, digest } of run.files) {
      const today = this.digestOf(path);
      this.hasSources ||= today !== undefined;
      if (digest !== undefined && digest !== today && !this.outdated.has(path)) this.outdated.set(path, name);
    }
    const problems = run.problems.flatMap((problem) => {
      const key = problem.text + problem.file;
      if (this.toldProblems.has(key)) return [];
      this.toldProblems.add(key);
      return { ...problem, text: `${name}: ${problem.text}` };
    });
    this.sum.add({ ...run, local: undefined, problems });
    return run.files.map(({ path }) => path);
  }

  /** The sum, with the last run if that was asked for too. Counts that could not be added are among its problems. */
  finish(lastRun: SavedRun | undefined): SavedRun | undefined {
    if (lastRun) this.sum.add(lastRun);
    const run = this.sum.finish();
    const paths = [...this.sum.conflicts].filter((path) => this.selects(path)).sort(compareText);
    const text =
      `the runs measured different versions of ${listSome(paths)}, and the counts of only one are used. ` +
      'Make all of them from one commit';
    if (paths.length > 0) run?.problems.push(damaged(text));
    return run;
  }

  /** Names the files that have changed since they were measured. Without any source at hand, nothing can be told. */
  nameOutdated(): Problem[] {
    const byInput = new Map<string, string[]>();
    for (const [path, input] of this.hasSources ? this.outdated : []) {
      const isGone = this.digestOf(path) === undefined;
      // Generated code is often built only where the tests run.
      if (!this.selects(path) || (isGone && this.tree.isIgnored(path))) continue;
      if (!byInput.has(input)) byInput.set(input, []);
      byInput.get(input)?.push(isGone ? `${path} (which is gone)` : path);
    }
    return Array.from(byInput, ([input, paths]) =>
      damaged(
        `${input} was measured from other source than today's: ${listSome(paths)}. ` +
          'Check out the commit that it was made from, or run the tests again',
      ),
    );
  }

  private digestOf(path: string): string | undefined {
    if (!this.todaysDigests.has(path)) this.todaysDigests.set(path, digestOfFile(resolve(this.settings.root, path)));
    return this.todaysDigests.get(path);
  }

  private matchPaths(run: SavedRun, input: string): SavedRun {
    const { tree } = this;
    const { root, rewrites } = this.settings;
    const rewritten = (path: string): string => (rewrites.length > 0 ? rewritePath(path || '.', rewrites) : path);
    const told = this.places.get(input);
    const around = input === STANDARD_INPUT ? [] : foldersAround(root, resolve(input));
    const sources = run.files.map(({ path, digest }) => ({ path: rewritten(path), digest }));
    const homes =
      told === undefined ? homesOf(sources, { tree, around, base: '' }, (path) => this.digestOf(path)) : [told];
    if (homes.length > 1) {
      const folders = new Set(homes.map((home) => home.slice(0, -1)));
      throw new InputError(
        tieMessage(input, root, { paths: sources.map(({ path }) => path), folders, leftOut: false }),
      );
    }
    return moved(run, (given) => {
      const path = relativeToRoot(root, resolve(root, homes[0], rewritten(given)));
      return tree.find(path) ?? path;
    });
  }
}

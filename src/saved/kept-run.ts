/** Between a run as the gates and reports take it, and as it is saved. */
import { resolve } from 'node:path';
import { digestOfFile } from '../basics/digest.ts';
import { isAnchored, relativeToRoot, tidyPath } from '../basics/paths.ts';
import { type Coverage, compareText, type FileCoverage } from '../coverage/model.ts';
import type { Runner } from '../coverage/runner.ts';
import type { Pattern, Scope } from '../coverage/selection.ts';
import type { EngineChoice } from '../instrument/instrument.ts';
import type { Problem } from '../problems/problem.ts';
import { fileOf, savedCountsOf } from './counts.ts';
import { type Owner, type SavedFile, type SavedRun, type SavedScope, WHOLE_RUN } from './types.ts';

export interface KeptRun {
  coverage: Coverage;
  runners: Runner[];
  options: { scope: Scope; engine: EngineChoice; cache: boolean; perTest?: boolean; commandLine?: string };
  /** See `Measured`. */
  loaded: number;
  /** Those that a later gate must know of. */
  problems: Problem[];
  began: number;
  /** Whether the program ended with a failure. */
  failed?: boolean;
  /** Of the sources as they were measured. A file that has no entry was measured as it is now. */
  digests?: ReadonlyMap<string, string | undefined>;
}

export function savedRunOf(run: KeptRun): SavedRun {
  const { scope, engine, perTest, commandLine } = run.options;
  const { root } = scope;
  return {
    loaded: run.loaded,
    failed: !!run.failed,
    engine,
    scope: savedScopeOf(scope),
    local: { began: run.began, perTest, commandLine },
    problems: run.problems.map(({ kind, text, file }) => ({ kind, text, file: file && relativeToRoot(root, file) })),
    runners: run.runners.map(({ coverage: _, ...runner }) => runner),
    files: savedFilesOf(run),
    imported: [],
  };
}

function savedFilesOf({ coverage, runners, digests, options }: KeptRun): SavedFile[] {
  const owners = new Map<FileCoverage, Owner[]>();
  const add = (files: Coverage, owner: Owner): void => {
    for (const file of files.values()) owners.set(file, [...(owners.get(file) ?? []), owner]);
  };
  add(coverage, WHOLE_RUN);
  for (const [place, runner] of runners.entries()) add(runner.coverage, place);
  const digestOf = (path: string): string | undefined =>
    digests?.has(path) ? digests.get(path) : digestOfFile(resolve(options.scope.root, path));
  return [...owners]
    .sort(([a], [b]) => compareText(a.path, b.path))
    .map(([file, owners]) => ({ path: file.path, digest: digestOf(file.path), owners, ...savedCountsOf(file) }));
}

function savedScopeOf(scope: Scope): SavedScope {
  const { root, parts, defaultExcludes, scriptFolder, copies = [], fromRunners } = scope;
  const relative = (pattern: Pattern): Pattern => {
    if (typeof pattern !== 'string' || !isAnchored(tidyPath(pattern))) return pattern;
    // Without the dot, a glob that has no other slash would apply in every folder.
    const path = `./${relativeToRoot(root, pattern)}`;
    return /[/\\]$/.test(pattern) && !path.endsWith('/') ? `${path}/` : path;
  };
  const own = { folder: '', include: scope.include.map(relative), exclude: scope.exclude.map(relative) };
  return {
    selections: parts ?? [own],
    defaultExcludes,
    scriptFolder: scriptFolder && relativeToRoot(root, scriptFolder),
    copies,
    fromRunners,
  };
}

function scopeOf({ selections, scriptFolder, ...rest }: SavedScope, root: string): Scope {
  const [first] = selections;
  const isPlain = selections.length === 1 && first.folder === '';
  const patterns = isPlain
    ? { include: first.include, exclude: first.exclude }
    : { include: [], exclude: [], parts: selections };
  return { root, ...patterns, scriptFolder: scriptFolder && resolve(root, scriptFolder), ...rest };
}

/** Of the files that `selects` takes. */
export function keptRunOf(run: SavedRun, root: string, selects: (path: string) => boolean = () => true): KeptRun {
  const { loaded, failed, engine, local } = run;
  const coverage: Coverage = new Map();
  const runners = run.runners.map((runner): Runner => ({ ...runner, coverage: new Map() }));
  const digests = new Map<string, string | undefined>();
  for (const saved of run.files.filter(({ path }) => selects(path))) {
    const file = fileOf(saved.path, saved);
    for (const owner of saved.owners) (owner === WHOLE_RUN ? coverage : runners[owner].coverage).set(file.path, file);
    digests.set(file.path, saved.digest);
  }
  const scope = scopeOf(run.scope, root);
  return {
    coverage,
    runners,
    options: { scope, engine, cache: false, perTest: local?.perTest, commandLine: local?.commandLine },
    loaded,
    problems: run.problems.map((problem) => ({ ...problem, file: problem.file && resolve(root, problem.file) })),
    began: local?.began ?? 0,
    failed,
    digests,
  };
}

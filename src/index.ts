/** dascov's public API. All that is exported here is promised to keep working. */

import { resolve } from 'node:path';
import { InputError } from './basics/messages.ts';
import { type FileCoverage, type Coverage as Model, sortedFiles } from './coverage/model.ts';
import { totalsOf } from './coverage/totals.ts';
import { readInputs } from './pipeline/collect/inputs.ts';
import { planRun } from './pipeline/collect/live-run.ts';
import { inOrderOfTelling, isLoss, type Problem, textsOf } from './problems/problem.ts';
import { outlineOf } from './remap/source-layout.ts';
import { lcov } from './report/lcov.ts';
import { summary } from './report/summary.ts';
import { collect } from './run/collect/collect.ts';
import { installedRuntime } from './runtime/counters/globals.ts';
import { fileSettings, realRoot, runSettings } from './settings/files-and-run.ts';
import type { FileSettings } from './settings/settings.ts';

export interface Tally {
  hit: number;
  found: number;
}

/** A measure that was not recorded is absent. */
export interface Totals {
  lines: Tally;
  functions?: Tally;
  branches?: Tally;
  statements?: Tally;
}

/** Made by `measureScript`, `readTracefile` and `currentCoverage`. */
export interface Coverage {
  /** Paths relative to the root, sorted. */
  readonly files: readonly string[];
  /** What the command line would have warned of, lost data included. */
  readonly warnings: readonly string[];
  /** False when data was lost or damaged. */
  readonly complete: boolean;
  /** Of all files, or of one. */
  totals(file?: string): Totals;
}

export interface FileOptions {
  /** What paths are relative to. Default: the current folder. */
  root?: string;
  /** Path prefixes or globs, as for `--include`. */
  include?: readonly string[];
  /** Path prefixes or globs, as for `--exclude`. */
  exclude?: readonly string[];
}

export interface MeasureOptions extends FileOptions {
  args?: readonly string[];
  /** Whether to call the script's exported `main`. Default: true. */
  main?: boolean;
}

export interface Measurement {
  coverage: Coverage;
  /** The script's exit code, or null when a signal ended it. */
  status: number | null;
  signal: string | null;
}

const contents = new WeakMap<Coverage, { model: Model; root: string }>();

function wrap({ coverage: model, problems }: { coverage: Model; problems: Problem[] }, root: string): Coverage {
  const coverage: Coverage = {
    files: sortedFiles(model).map(({ path }) => path),
    warnings: textsOf(inOrderOfTelling(problems)),
    complete: !problems.some(isLoss),
    totals: (file) => totalsOf(unwrap(coverage, file).files),
  };
  contents.set(coverage, { model, root });
  return coverage;
}

function unwrap(coverage: Coverage, path?: string): { files: FileCoverage[]; root: string } {
  const content = contents.get(coverage);
  if (!content) throw new TypeError('expected coverage from measureScript, readTracefile or currentCoverage');
  if (path === undefined) return { files: sortedFiles(content.model), root: content.root };
  const file = content.model.get(path);
  if (!file) throw new InputError(`the coverage has no file ${path}; its paths are in \`files\``);
  return { files: [file], root: content.root };
}

function filesOf({ root, include = [], exclude = [] }: FileOptions): FileSettings {
  return fileSettings({ include: [...include], exclude: [...exclude] }, realRoot(root));
}

/** Runs a script in a child process that shares this one's standard streams. */
export async function measureScript(script: string, options: MeasureOptions = {}): Promise<Measurement> {
  const files = filesOf(options);
  const job = { kind: 'script' as const, output: '-', script, args: [...(options.args ?? [])] };
  const collected = await planRun(job, { files, run: { ...runSettings({ main: options.main }), keep: 'not' } })();
  const { status = null, signal = null } = collected.run?.ending ?? {};
  return { coverage: wrap(collected, files.root), status, signal };
}

/** What this program, its threads and its children have run so far. Needs `--import dascov/register`, or dascov itself. */
export function currentCoverage(): Coverage {
  const runtime = installedRuntime();
  if (!runtime)
    throw new InputError('this program is not being measured. Start it with: node --import dascov/register');
  runtime.flush();
  return wrap(collect(runtime.settings), runtime.settings.scope.root);
}

/** Reads a coverage file of any format. */
export async function readTracefile(path: string, options: FileOptions = {}): Promise<Coverage> {
  const files = filesOf(options);
  return wrap(await readInputs([path], files), files.root);
}

/** The LCOV of all files, or of one. */
export function formatLcov(coverage: Coverage, options: { file?: string } = {}): string {
  return [...lcov(unwrap(coverage, options.file), { strictLcov: false })].join('');
}

/** The Coverage Summary. `functions: false` leaves out the rows of functions. */
export function formatSummary(coverage: Coverage, options: { functions?: boolean } = {}): string {
  const { files, root } = unwrap(coverage);
  const pieces = summary(
    { files, totals: totalsOf(files) },
    { functions: options.functions, skipFull: false, outlineOf: (file) => outlineOf(file, resolve(root, file.path)) },
  );
  return [...pieces].join('');
}

/** What `dascov file.lcov --exclude …` prints. Rejects a damaged tracefile, as text cannot carry the warning. */
export async function summarizeTracefile(
  path: string,
  options: FileOptions & { functions?: boolean } = {},
): Promise<string> {
  const coverage = await readTracefile(path, options);
  if (!coverage.complete) throw new InputError(coverage.warnings.join('; '));
  return formatSummary(coverage, options);
}

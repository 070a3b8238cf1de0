/** Gets the coverage that a command line asks for, from a live run or from tracefiles. */

import type { ChildProcess } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { type Findings, InputError, listSome } from '../../basics/messages.ts';
import { type Rewrite, relativeToRoot } from '../../basics/paths.ts';
import { clearProgress, progressListener } from '../../basics/stderr.ts';
import type { Coverage } from '../../coverage/model.ts';
import { patternWarnings } from '../../coverage/pattern-warnings.ts';
import type { Pattern, Selection } from '../../coverage/selection.ts';
import { findInputs } from '../../formats/find.ts';
import { type Loaded, loadTracefiles } from '../../formats/load.ts';
import type { TestIndex } from '../../impact/types.ts';
import type { EngineChoice } from '../../instrument/instrument.ts';
import type { Search } from '../../run/collect/all-files.ts';
import { listFiles } from '../../run/collect/unloaded.ts';
import { forgetRuns, keepRun, runsFolder } from '../../run/last-run.ts';
import { measure, scriptCommand } from '../../run/measure.ts';
import type { RunOptions } from '../../run/process/open-run.ts';
import type { Command, Ending } from '../../run/process/start.ts';
import type { Job } from '../../settings/job.ts';
import type { Values } from '../../settings/options.ts';
import { planIndex } from '../index-files.ts';
import { placesOf } from './input-folders.ts';

export interface Gathered extends Findings, Partial<Pick<Loaded, 'unrecorded'>> {
  coverage: Coverage;
  /** Of a live run, or the last one. */
  run?: { options: RunOptions; ending?: Ending; loaded: number; failed?: boolean; unmeasured?: string[] };
  /** Which test ran what. */
  index?: TestIndex;
}

export function selectionOf(values: Values, root: string): Selection {
  return { root, include: values.include ?? [], exclude: values.exclude ?? [] };
}

function countsTests(values: Values): boolean {
  return values['default-excludes'] === false && !values.hasPeerExcludes;
}

export function engineOf(values: Values): EngineChoice {
  const { engine: name = 'auto', 'ignore-class-method': ignoredMethods = [] } = values;
  const isPlain = ignoredMethods.length === 0 && !countsTests(values);
  return isPlain || typeof name !== 'string' ? name : { name, ignoredMethods, countsTests: countsTests(values) };
}

function rewritesOf(values: Values): Rewrite[] {
  return (values.rewrite ?? []).map((text) => {
    const [from, to] = text.split(/=(.*)/s);
    if (to === undefined)
      throw new InputError(`--rewrite takes <from>=<to>, as in /ci/build/= or src/=lib/, not "${text}"`);
    return { from, to };
  });
}

/** `outputs` are the real paths of the reports that will be written. */
export async function readInputs(
  inputs: string[],
  values: Values,
  root: string,
  outputs: string[] = [],
): Promise<Loaded> {
  const rewrites = rewritesOf(values);
  const allowEmpty = values['allow-empty'];
  const passedOver: string[] = [];
  const { files, unmatched } = findInputs(inputs, outputs, (others) => passedOver.push(...others));
  const missing = unmatched.map((input) => {
    if (existsSync(input))
      return `the folder ${input} holds no tracefile (*.info, *.lcov, istanbul's JSON, XML or a Go profile)`;
    return /[*?{]/.test(input) ? `${input} matches no file` : `cannot find the tracefile ${input}`;
  });
  if (missing.length > 0 && !allowEmpty) throw new InputError(missing.join('; '));
  const { places, unused } = placesOf(values, files, root);
  const notes = [...missing, ...unused];
  const leftOut = passedOver.filter((other) => !files.some((file) => resolve(file) === resolve(other)));
  if (leftOut.length > 0)
    notes.push(`a folder with LCOV or JSON is not searched for other formats. Name these too: ${listSome(leftOut)}`);
  const loaded = await loadTracefiles(files, {
    ...selectionOf(values, root),
    rewrites,
    places,
    allowEmpty,
    onProgress: progressListener(),
  });
  clearProgress();
  return { ...loaded, warnings: [...notes, ...loaded.warnings] };
}

/** Checks the command line now, and returns the function that runs the program. */
export function planRun(
  form: Extract<Job, { kind: 'script' | 'run' }>,
  values: Values,
  root: string,
): (onStart: (child: ChildProcess) => void) => Promise<Gathered> {
  let command: Command;
  let scriptFolder: string | undefined;
  if (form.kind === 'script') {
    ({ command, scriptFolder } = scriptCommand(form.script, form.args, { root, main: values.main ?? true }));
  } else {
    const [file, ...args] = form.command;
    if (!file) throw new InputError('run needs a command, as in: dascov run -- npm test');
    command = { file, args };
  }
  const defaultExcludes = form.kind === 'run' && (values['default-excludes'] ?? true);
  command.preloads = values.require?.map((name) => preloadPath(name, root));
  const { include, exclude } = selectionOf(values, root);
  const scope = { root, include, exclude: [...exclude, ...otherEndings(values)], scriptFolder, defaultExcludes };
  const engine = engineOf(values);
  const options: RunOptions = {
    scope,
    engine,
    cache: values.cache ?? true,
    perTest: values['per-test'],
    layouts: values.layouts?.map((path) => resolve(path)),
    fromRunners: { files: include.length === 0 && !values.all, tests: !countsTests(values) },
  };
  const writeIndex = options.perTest ? planIndex(values, root) : undefined;
  const all = unloadedSearch(values, root);
  const folder = runsFolder(root, values['temp-dir']);

  return async (onStart) => {
    if (folder && values.clean !== false) forgetRuns(folder);
    const hasPrefixes = [...include, ...exclude].some((pattern) => typeof pattern === 'string');
    let sources: string[] = [];
    const began = Date.now();
    const { coverage, ending, loaded, warnings, damage, recording, runners, unmeasured } = await measure(command, {
      ...options,
      all,
      onStart(child) {
        onStart(child);
        if (hasPrefixes)
          sources = listFiles(root, { warnings: [], damage: [] }).map((file) => relativeToRoot(root, file));
      },
    });
    if (hasPrefixes) warnings.push(...patternWarnings({ root, include, exclude }, [...sources, ...coverage.keys()]));
    options.scope = { ...scope, runners };
    if (loaded === 0 && unmeasured.length === 0) warnings.push(whyNothing(options));
    const index = recording && writeIndex?.(recording, engine, { warnings, damage });
    const failed = !!(ending.status || ending.signal);
    const failure = folder && keepRun(folder, { coverage, options, loaded, damage, unmeasured, began, failed });
    if (failure && (values['temp-dir'] || values.silent)) warnings.push(`cannot keep the run in ${folder}: ${failure}`);
    return { coverage, warnings, damage, index, run: { options, ending, loaded, failed, unmeasured } };
  };
}

function preloadPath(name: string, root: string): string {
  const { resolve: find } = createRequire(join(root, 'package.json'));
  // As in nyc, a path needs no `./`.
  for (const specifier of [name, resolve(root, name)]) {
    try {
      return find(specifier);
    } catch {
      // The next may be found.
    }
  }
  throw new InputError(`--require ${name}: no such module can be found from ${root}`);
}

function endingsOf({ extension }: Values): string[] | undefined {
  // As in nyc, `.js` is always among them.
  return extension?.length ? [...extension.map((ending) => ending.replace(/^\.?/, '.')), '.js'] : undefined;
}

function otherEndings(values: Values): Pattern[] {
  const except = endingsOf(values)?.map((ending) => `**/*${ending}`);
  return except ? [{ glob: '**/*', except }] : [];
}

/** Where `--all` looks, and for what. */
export function unloadedSearch(values: Values, root: string): Search | undefined {
  if (!values.all) return undefined;
  const folders = values.src?.map((folder) => {
    const path = resolve(root, folder);
    if (!existsSync(path)) throw new InputError(`--src ${folder} is not a folder`);
    return realpathSync.native(path);
  });
  return { folders, endings: endingsOf(values) };
}

function whyNothing({ scope }: RunOptions): string {
  const leftOut = [
    'node_modules (see --root)',
    ...(scope.defaultExcludes ? ['test files (see --no-default-excludes)'] : []),
    ...(scope.include.length + scope.exclude.length > 0 ? ['what --include and --exclude drop'] : []),
    ...(scope.runners ?? []).flatMap(({ name, choosesFiles }) =>
      choosesFiles ? `what the settings of ${name} drop` : [],
    ),
  ];
  return `nothing was measured: no file under ${scope.root} was loaded apart from ${leftOut.join(', ')}`;
}

/** Gets the coverage that a command line asks for, from a live run or from tracefiles. */
import type { ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import { type Findings, InputError } from '../basics/messages.ts';
import type { Rewrite } from '../basics/paths.ts';
import type { Coverage } from '../coverage/model.ts';
import type { Selection } from '../coverage/selection.ts';
import { findInputs } from '../formats/find.ts';
import { type Loaded, loadTracefiles } from '../formats/load.ts';
import { forgetRuns, keepRun, runsFolder } from '../run/last-run.ts';
import { measure, scriptCommand } from '../run/measure.ts';
import type { RunOptions } from '../run/open-run.ts';
import type { Command, Ending } from '../run/start.ts';
import type { Job } from './job.ts';
import { clearProgress, progressListener } from './messages.ts';
import type { Values } from './options.ts';

export interface Gathered extends Findings, Partial<Pick<Loaded, 'unrecorded'>> {
  coverage: Coverage;
  /** Of a live run, or the last one. */
  run?: { options: RunOptions; ending?: Ending; loaded: number };
}

export function selectionOf(values: Values, root: string): Selection {
  return { root, include: values.include ?? [], exclude: values.exclude ?? [] };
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
  const { files, unmatched } = findInputs(inputs, outputs);
  const missing = unmatched.map((input) => {
    if (existsSync(input)) return `the folder ${input} holds no tracefile (*.info, *.lcov or coverage-final.json)`;
    return /[*?{]/.test(input) ? `${input} matches no file` : `cannot find the tracefile ${input}`;
  });
  if (missing.length > 0 && !allowEmpty) throw new InputError(missing.join('; '));
  const loaded = await loadTracefiles(files, {
    ...selectionOf(values, root),
    rewrites,
    allowEmpty,
    onProgress: progressListener(),
  });
  clearProgress();
  return { ...loaded, warnings: [...missing, ...loaded.warnings] };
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
  const scope = { ...selectionOf(values, root), scriptFolder, defaultExcludes };
  const options: RunOptions = { scope, engine: values.engine ?? 'auto', cache: values.cache ?? true };

  const folder = runsFolder(root, values['temp-dir']);

  return async (onStart) => {
    if (folder && values.clean !== false) forgetRuns(folder);
    const began = Date.now();
    const { coverage, ending, loaded, warnings, damage } = await measure(command, {
      ...options,
      all: !!values.all,
      onStart,
    });
    if (loaded === 0) warnings.push(whyNothing(options));
    const failure = folder && keepRun(folder, { coverage, options, loaded, damage, began });
    if (failure && (values['temp-dir'] || values.silent)) warnings.push(`cannot keep the run in ${folder}: ${failure}`);
    return { coverage, warnings, damage, run: { options, ending, loaded } };
  };
}

function whyNothing({ scope }: RunOptions): string {
  const leftOut = [
    'node_modules (see --root)',
    ...(scope.defaultExcludes ? ['test files (see --no-default-excludes)'] : []),
    ...(scope.include.length + scope.exclude.length > 0 ? ['what --include and --exclude drop'] : []),
  ];
  return `nothing was measured: no file under ${scope.root} was loaded apart from ${leftOut.join(', ')}`;
}

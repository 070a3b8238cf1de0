/** Gets coverage that is on disk: tracefiles, and runs that were kept. */

import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../basics/messages.ts';
import { warn } from '../../basics/stderr.ts';
import { addFile } from '../../coverage/merge.ts';
import { patternWarnings } from '../../coverage/pattern-warnings.ts';
import { selector } from '../../coverage/selection.ts';
import { findInputs } from '../../formats/find.ts';
import { mayBeIstanbulJson } from '../../formats/istanbul/raw-files.ts';
import { type Problem, warning } from '../../problems/problem.ts';
import { addAllUnloaded } from '../../run/collect/all-files.ts';
import { idOfRun, type KeptRun, keptRunsIn, readRuns, runsFolder } from '../../run/last-run.ts';
import { unfinishedRunsIn } from '../../run/live-runs.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Collected } from './collected.ts';
import { readInputs } from './inputs.ts';

const NYC_FOLDER = '.nyc_output';
const NAMES_NYC_FOLDER = /^(?:\.\/)?\.nyc_output\/?$/;

/** A search takes JSON of any name only where it finds no other coverage file, but to `merge` all of it is meant. */
export function inputsToMerge(folder: string, output: string): string[] {
  const files = keptRunsIn(folder).length > 0 ? [] : jsonFilesIn(folder, 0);
  const json = files.filter((file) => resolve(file) !== resolve(output) && mayBeIstanbulJson(file));
  return json.length > 0 ? json : [folder];
}

function jsonFilesIn(folder: string, since: number): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const files = readdirSync(folder).flatMap((name) => (name.endsWith('.json') ? join(folder, name) : []));
  return files.filter((file) => statSync(file).mtimeMs >= since).sort();
}

/** The sum of the runs in these folders, and a problem for each that is still going or was never kept. */
function runsIn(given: string[]): { runs?: KeptRun; unfinished: Problem[] } {
  const folders = [...new Set(given.map((folder) => resolve(folder)))];
  const announced = folders.flatMap(unfinishedRunsIn);
  const kept = folders.flatMap(keptRunsIn);
  const keptIds = new Set(kept.map(idOfRun));
  const unfinished = announced.filter(({ id }) => !keptIds.has(id));
  const live = unfinished.flatMap(({ counts }) => counts ?? []);
  const runs = kept.length + live.length > 0 ? readRuns(kept, live) : undefined;
  return { runs, unfinished: unfinished.map(({ problem }) => problem) };
}

export async function collectStored(given: string[], settings: Settings): Promise<Collected> {
  const { files } = settings;
  const { root } = files;
  const outputs = settings.outputs.reports.map(({ destination }) => destination.path);
  const inputs = given.filter((input) => !NAMES_NYC_FOLDER.test(input) || existsSync(input));
  const wantsLast = given.length === 0 || inputs.length < given.length;
  const temporary = settings.run.keptIn;
  const isAbsent = temporary && NAMES_NYC_FOLDER.test(temporary) && !existsSync(temporary);
  const folder = runsFolder(root, isAbsent ? undefined : temporary);
  const { runs, unfinished } = runsIn([...(wantsLast && folder ? [folder] : []), ...inputs]);
  if (!runs && unfinished.length > 0 && wantsLast && !files.allowEmpty) throw new InputError(unfinished[0].text);

  // A folder of runs need not hold a tracefile too.
  const tracefiles = inputs.filter((input) => keptRunsIn(input).length === 0 || findInputs([input]).files.length > 0);
  if (wantsLast) {
    const added = jsonFilesIn(temporary ?? join(root, NYC_FOLDER), runs?.began ?? 0);
    tracefiles.push(...added.filter((file) => !outputs.includes(resolve(file))));
    if (!runs && added.length > 0 && !temporary)
      warn(`there is no last run, so the files in ${NYC_FOLDER} are reported`);
    if (!runs && added.length === 0 && !files.allowEmpty) {
      throw new InputError(
        `there is no last run${temporary ? ` in ${temporary}` : ''}. Make one, as in: dascov run -- npm test. ` +
          'Or name a coverage file, as in: dascov report coverage/lcov.info',
      );
    }
  } else if (!runs && inputs.some((input) => NAMES_NYC_FOLDER.test(input))) {
    const newest = Math.max(0, ...keptRunsIn(folder).map((file) => statSync(file).mtimeMs));
    if (jsonFilesIn(NYC_FOLDER, newest).length === 0 && newest > 0) {
      warn(`${NYC_FOLDER} is older than the last run. Remove the folder, and its name will mean the last run`);
    }
  }

  const loaded = await readInputs(tracefiles, files, { outputs, baseline: settings.gates.baseline });
  if (!runs) return { ...loaded, problems: [...unfinished, ...loaded.problems] };
  const { coverage } = loaded;
  const problems = [...unfinished, ...runs.problems, ...loaded.problems];

  const selects = selector(files);
  for (const file of runs.coverage.values()) if (selects(file.path)) addFile(coverage, file);
  problems.push(
    ...patternWarnings(files, files.unloaded || tracefiles.length > 0 ? [] : runs.coverage.keys()).map(warning),
  );
  const { scope } = runs.options;
  const include = files.include.length > 0 ? files.include : scope.include;
  const options = {
    ...runs.options,
    scope: { ...scope, root, include, exclude: [...scope.exclude, ...files.exclude] },
  };
  if (files.unloaded) addAllUnloaded(coverage, files.unloaded, options, problems);
  return {
    ...loaded,
    problems,
    run: {
      began: runs.began,
      runners: runs.runners,
      options,
      loaded: runs.loaded + tracefiles.length,
      failed: runs.failed,
    },
  };
}

/** Gets coverage that is on disk: coverage files, saved runs and the last run. */

import { existsSync, readdirSync, statSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { InputError } from '../../basics/messages.ts';
import { warn } from '../../basics/stderr.ts';
import { isScript } from '../../coverage/dialects.ts';
import { patternWarnings } from '../../coverage/pattern-warnings.ts';
import type { Pattern, Scope } from '../../coverage/selection.ts';
import { findInputs, savedRunsIn } from '../../formats/find.ts';
import { mayBeIstanbulJson } from '../../formats/istanbul/raw-files.ts';
import { type Problem, warning } from '../../problems/problem.ts';
import { addAllUnloaded } from '../../run/collect/all-files.ts';
import { keptRunsIn, runsFolder } from '../../run/last-run.ts';
import { withoutReports } from '../../saved/travel.ts';
import type { SavedRun } from '../../saved/types.ts';
import type { FileSettings, Settings } from '../../settings/settings.ts';
import type { Collected } from './collected.ts';
import { readInputs } from './inputs.ts';
import { eachRun, findRuns, sumOfRuns } from './last-runs.ts';

const NYC_FOLDER = '.nyc_output';
const NAMES_NYC_FOLDER = /^(?:\.\/)?\.nyc_output\/?$/;

/** A search takes JSON of any name only where it finds no other coverage file, but to `merge` all of it is meant. */
export function inputsToMerge(folder: string, output: string): string[] {
  const files = keptRunsIn(folder).length > 0 ? [] : jsonFilesIn(folder, 0);
  const json = files.filter((file) => resolve(file) !== resolve(output) && mayBeIstanbulJson(file));
  return json.length > 0 ? [...savedRunsIn(folder), ...json] : [folder];
}

function jsonFilesIn(folder: string, since: number): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const files = readdirSync(folder).flatMap((name) => (name.endsWith('.json') ? join(folder, name) : []));
  return files.filter((file) => statSync(file).mtimeMs >= since).sort();
}

/** The sum of the runs in these folders, and a problem for each that is still going or was never kept. */
function runsIn(own: string | undefined, named: string[], root: string): { runs?: SavedRun; unfinished: Problem[] } {
  const found = findRuns([...(own ? [own] : []), ...named]);
  const sum = sumOfRuns(eachRun(found), root);
  // A folder that is named as an input may have come from anywhere.
  const isForeign = named.some((folder) => keptRunsIn(folder).length > 0);
  return {
    runs: sum && isForeign ? withoutReports(sum) : sum,
    unfinished: found.unfinished.map(({ problem }) => problem),
  };
}

/** The run's scope, as the patterns of the command change it. */
function scopeFor(scope: Scope, { include, exclude }: FileSettings, imported: Iterable<string>): Scope {
  // What a run's patterns say of scripts says nothing of the languages that other tools have measured.
  const otherKinds = [...new Set([...imported].filter((path) => !isScript(path)).map((path) => extname(path)))];
  const others = otherKinds.filter(Boolean).map((extension) => ({ glob: `**/*${extension}` }));
  const widened = (own: Pattern[]): Pattern[] => (include.length > 0 || own.length === 0 ? [] : [...own, ...others]);
  return {
    ...scope,
    include: [...include, ...widened(scope.include)],
    exclude: [...scope.exclude, ...exclude],
    parts: scope.parts?.map((part) => ({ ...part, include: widened(part.include) })),
  };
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
  const { runs, unfinished } = runsIn(wantsLast ? folder : undefined, inputs, root);
  if (!runs && unfinished.length > 0 && wantsLast && !files.allowEmpty) throw new InputError(unfinished[0].text);

  // A folder of runs need not hold a tracefile too.
  const tracefiles = inputs.filter((input) => keptRunsIn(input).length === 0 || findInputs([input]).files.length > 0);
  if (wantsLast) {
    const added = jsonFilesIn(temporary ?? join(root, NYC_FOLDER), runs?.local?.began ?? 0);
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

  const collected = await readInputs(tracefiles, files, { outputs, baseline: settings.gates.baseline, lastRun: runs });
  const { coverage, problems, run, mixed } = collected;
  problems.unshift(...unfinished);
  if (!run) return collected;
  if (runs && !files.unloaded && tracefiles.length === 0)
    problems.push(...patternWarnings(files, new Set(runs.files.map(({ path }) => path))).map(warning));
  run.options.scope = scopeFor(run.options.scope, files, mixed?.imported.keys() ?? []);
  if (files.unloaded) addAllUnloaded(coverage, files.unloaded, run.options, problems);
  return collected;
}

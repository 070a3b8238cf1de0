/** Gets coverage that is on disk: tracefiles, and runs that were kept. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../basics/messages.ts';
import { warn } from '../../basics/stderr.ts';
import { addFile } from '../../coverage/merge.ts';
import { patternWarnings } from '../../coverage/pattern-warnings.ts';
import { selector } from '../../coverage/selection.ts';
import { findInputs } from '../../formats/find.ts';
import { addAllUnloaded } from '../../run/collect/all-files.ts';
import { keptRunsIn, readRuns, runsFolder } from '../../run/last-run.ts';
import type { Values } from '../../settings/options.ts';
import { type Gathered, readInputs, selectionOf, unloadedSearch } from './live-run.ts';

const NYC_FOLDER = '.nyc_output';
const NAMES_NYC_FOLDER = /^(?:\.\/)?\.nyc_output\/?$/;

export interface Stored extends Gathered {
  /** When the first of the kept runs began. */
  began?: number;
}

export function jsonFilesIn(folder: string, since: number): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const files = readdirSync(folder).flatMap((name) => (name.endsWith('.json') ? join(folder, name) : []));
  return files.filter((file) => statSync(file).mtimeMs >= since).sort();
}

/** `outputs` are the real paths of the reports that will be written. */
export async function gatherStored(given: string[], values: Values, root: string, outputs: string[]): Promise<Stored> {
  const inputs = given.filter((input) => !NAMES_NYC_FOLDER.test(input) || existsSync(input));
  const wantsLast = given.length === 0 || inputs.length < given.length;
  const { 'temp-dir': temporary } = values;
  const isAbsent = temporary && NAMES_NYC_FOLDER.test(temporary) && !existsSync(temporary);
  const last = keptRunsIn(runsFolder(root, isAbsent ? undefined : temporary));
  const kept = [...new Set([...(wantsLast ? last : []), ...inputs.flatMap(keptRunsIn)].map((file) => resolve(file)))];
  const runs = kept.length > 0 ? readRuns(kept) : undefined;

  // A folder of runs need not hold a tracefile too.
  const tracefiles = inputs.filter((input) => keptRunsIn(input).length === 0 || findInputs([input]).files.length > 0);
  if (wantsLast) {
    const added = jsonFilesIn(temporary ?? join(root, NYC_FOLDER), runs?.began ?? 0);
    tracefiles.push(...added.filter((file) => !outputs.includes(resolve(file))));
    if (!runs && added.length > 0 && !temporary)
      warn(`there is no last run, so the files in ${NYC_FOLDER} are reported`);
    if (!runs && added.length === 0 && !values['allow-empty']) {
      throw new InputError(
        `there is no last run${temporary ? ` in ${temporary}` : ''}. Make one, as in: dascov run -- npm test. ` +
          'Or name a tracefile, as in: dascov report coverage/lcov.info',
      );
    }
  } else if (!runs && inputs.some((input) => NAMES_NYC_FOLDER.test(input))) {
    const newest = Math.max(0, ...last.map((file) => statSync(file).mtimeMs));
    if (jsonFilesIn(NYC_FOLDER, newest).length === 0 && newest > 0) {
      warn(`${NYC_FOLDER} is older than the last run. Remove the folder, and its name will mean the last run`);
    }
  }

  const loaded = await readInputs(tracefiles, values, root, outputs);
  if (!runs) return loaded;
  const { coverage, warnings, damage } = loaded;
  const selection = selectionOf(values, root);
  const selects = selector(selection);
  for (const file of runs.coverage.values()) if (selects(file.path)) addFile(coverage, file);
  warnings.push(...patternWarnings(selection, values.all || tracefiles.length > 0 ? [] : runs.coverage.keys()));
  const { scope } = runs.options;
  const include = selection.include.length > 0 ? selection.include : scope.include;
  const options = {
    ...runs.options,
    scope: { ...scope, root, include, exclude: [...scope.exclude, ...selection.exclude] },
  };
  const findings = { warnings: [...runs.warnings, ...warnings], damage: [...runs.damage, ...damage] };
  const search = unloadedSearch(values, root);
  if (search) addAllUnloaded(coverage, search, options, findings);
  return {
    ...loaded,
    ...findings,
    began: runs.began,
    run: { options, loaded: runs.loaded + tracefiles.length, failed: runs.failed, unmeasured: runs.unmeasured },
  };
}

/** Reads the coverage files that a command line names. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, listSome } from '../../basics/messages.ts';
import { clearProgress, progressListener } from '../../basics/stderr.ts';
import { addFile } from '../../coverage/merge.ts';
import { selector } from '../../coverage/selection.ts';
import { findInputs } from '../../formats/find.ts';
import { type Loaded, loadTracefiles } from '../../formats/load.ts';
import { copiesOfSavedRuns } from '../../formats/saved/copies.ts';
import { warning } from '../../problems/problem.ts';
import { type KeptRun, keptRunOf } from '../../saved/kept-run.ts';
import type { SavedRun } from '../../saved/types.ts';
import type { FileSettings } from '../../settings/settings.ts';
import type { Collected } from './collected.ts';
import { foldersOfInputs } from './input-folders.ts';
import { SavedInputs } from './saved-inputs.ts';

interface InputOptions {
  /** The real paths of the reports that will be written. */
  outputs?: string[];
  /** It is read on its own, with the same settings. */
  baseline?: string;
  /** Whether the inputs are that baseline, and so are meant to be of older source. */
  isBaseline?: boolean;
  /** To be added to the inputs. */
  lastRun?: SavedRun;
}

function whyUnmatched(input: string): string {
  if (existsSync(input))
    return `the folder ${input} holds no coverage file (*.dascov, *.info, *.lcov, istanbul's JSON, XML or a Go profile)`;
  return /[*?{]/.test(input) ? `${input} matches no file` : `cannot find the coverage file ${input}`;
}

/** The files to read, and warnings. */
function chooseFiles(inputs: string[], outputs: string[], allowEmpty: boolean): { files: string[]; notes: string[] } {
  const passedOver: string[] = [];
  const { files, unmatched } = findInputs(inputs, outputs, (others) => passedOver.push(...others));
  const notes = unmatched.map(whyUnmatched);
  if (notes.length > 0 && !allowEmpty) throw new InputError(notes.join('; '));
  const leftOut = passedOver.filter((other) => !files.some((file) => resolve(file) === resolve(other)));
  if (leftOut.length > 0)
    notes.push(`a folder with LCOV or JSON is not searched for other formats. Name these too: ${listSome(leftOut)}`);
  const copies = copiesOfSavedRuns(files).filter((file) => !inputs.includes(file));
  if (copies.length > 0)
    notes.push(
      `these are taken for reports of the saved run beside them, and count only if named: ${listSome(copies)}`,
    );
  return { files: files.filter((file) => !copies.includes(file)), notes };
}

export async function readInputs(
  inputs: string[],
  settings: FileSettings,
  { outputs = [], baseline, isBaseline, lastRun }: InputOptions = {},
): Promise<Collected> {
  const { files, notes } = chooseFiles(inputs, outputs, settings.allowEmpty);
  const { places, unused } = foldersOfInputs(files, settings, baseline);
  const saved = new SavedInputs(settings, places);
  const onSavedRun = saved.add.bind(saved);
  const loaded = await loadTracefiles(files, { ...settings, places, onSavedRun, onProgress: progressListener() });
  clearProgress();
  const sum = saved.finish(lastRun);
  const run = sum && keptRunOf(sum, settings.root, selector(settings));
  // A baseline's thresholds are not judged, so it does not matter that they could not be read.
  const ofRun = (run?.problems ?? []).filter(({ kind }) => !isBaseline || kind !== 'settings');
  const problems = [
    ...[...notes, ...unused].map(warning),
    ...ofRun,
    ...(isBaseline ? [] : saved.nameOutdated()),
    ...loaded.problems,
  ];
  return { ...(run ? withRun(loaded, run) : loaded), problems };
}

function withRun({ coverage, unrecorded }: Loaded, kept: KeptRun): Omit<Collected, 'problems'> {
  const { coverage: measured, problems: _, ...run } = kept;
  const imported = new Map(coverage);
  for (const file of measured.values()) addFile(coverage, file);
  for (const measure of ['branches', 'functions'] as const)
    unrecorded[measure] = unrecorded[measure].filter((path) => !measured.has(path));
  return {
    coverage,
    unrecorded,
    run: { ...run, loaded: run.loaded + imported.size },
    mixed: imported.size > 0 ? { measured, imported } : undefined,
  };
}

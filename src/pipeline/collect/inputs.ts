/** Reads the coverage files that a command line names. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, listSome } from '../../basics/messages.ts';
import { clearProgress, progressListener } from '../../basics/stderr.ts';
import { findInputs } from '../../formats/find.ts';
import { type Loaded, loadTracefiles } from '../../formats/load.ts';
import { warning } from '../../problems/problem.ts';
import type { FileSettings } from '../../settings/settings.ts';
import { foldersOfInputs } from './input-folders.ts';

function whyUnmatched(input: string): string {
  if (existsSync(input))
    return `the folder ${input} holds no coverage file (*.info, *.lcov, istanbul's JSON, XML or a Go profile)`;
  return /[*?{]/.test(input) ? `${input} matches no file` : `cannot find the coverage file ${input}`;
}

/** `outputs` are the real paths of the reports that will be written. A `baseline` is read on its own, with the same settings. */
export async function readInputs(
  inputs: string[],
  settings: FileSettings,
  { outputs = [], baseline }: { outputs?: string[]; baseline?: string } = {},
): Promise<Loaded> {
  const passedOver: string[] = [];
  const { files, unmatched } = findInputs(inputs, outputs, (others) => passedOver.push(...others));
  const missing = unmatched.map(whyUnmatched);
  if (missing.length > 0 && !settings.allowEmpty) throw new InputError(missing.join('; '));
  const { places, unused } = foldersOfInputs(files, settings, baseline);
  const notes = [...missing, ...unused];
  const leftOut = passedOver.filter((other) => !files.some((file) => resolve(file) === resolve(other)));
  if (leftOut.length > 0)
    notes.push(`a folder with LCOV or JSON is not searched for other formats. Name these too: ${listSome(leftOut)}`);
  const loaded = await loadTracefiles(files, { ...settings, places, onProgress: progressListener() });
  clearProgress();
  return { ...loaded, problems: [...notes.map(warning), ...loaded.problems] };
}

import { resolve } from 'node:path';
import { InputError } from '../../basics/messages.ts';
import { mayBeIstanbulJson } from '../../formats/istanbul/raw-files.ts';
import { jsonFilesIn } from '../../pipeline/collect/stored.ts';
import { execute, type Progress } from '../../pipeline/pipeline.ts';
import { print } from '../../report/output/destination.ts';
import { keptRunsIn } from '../../run/last-run.ts';
import type { Values } from '../../settings/options.ts';

/** As nyc's: the tracefiles of a folder become one JSON file, and no gate of the settings applies. */
export async function merge(words: string[], flags: Values, progress: Progress): Promise<number> {
  const [folder, output = 'coverage.json', ...more] = words;
  if (folder === undefined || more.length > 0) {
    throw new InputError('merge takes a folder and a file, as in: dascov merge .nyc_output coverage.json');
  }
  const own: Values = { reporter: [`json=${output}`], silent: false, 'check-coverage': false };
  // A search takes JSON of any name only where it finds no other tracefile, but here all of it is meant.
  const json =
    keptRunsIn(folder).length > 0
      ? []
      : jsonFilesIn(folder, 0).filter((file) => resolve(file) !== resolve(output) && mayBeIstanbulJson(file));
  const inputs = json.length > 0 ? json : [folder];
  const status = await execute({ kind: 'report', inputs, asPeer: true }, { ...flags, ...own }, progress, true);
  if (status === 0)
    await print(
      [`coverage files in ${folder} merged into ${output}\n`],
      output === '-' ? process.stderr : process.stdout,
    );
  return status;
}

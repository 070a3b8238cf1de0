import { InputError } from '../../basics/messages.ts';
import { print } from '../destination.ts';
import type { Values } from '../options.ts';
import { execute, type Progress } from '../pipeline.ts';

/** As nyc's: the tracefiles of a folder become one JSON file, and no gate of the settings applies. */
export async function merge(words: string[], flags: Values, progress: Progress): Promise<number> {
  const [folder, output = 'coverage.json', ...more] = words;
  if (folder === undefined || more.length > 0) {
    throw new InputError('merge takes a folder and a file, as in: dascov merge .nyc_output coverage.json');
  }
  const own: Values = { reporter: [`json=${output}`], silent: false, 'check-coverage': false };
  const status = await execute(
    { kind: 'report', inputs: [folder], asPeer: true },
    { ...flags, ...own },
    progress,
    true,
  );
  if (status === 0)
    await print(
      [`coverage files in ${folder} merged into ${output}\n`],
      output === '-' ? process.stderr : process.stdout,
    );
  return status;
}

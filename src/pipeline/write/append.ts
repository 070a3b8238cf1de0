import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { lock } from '../../basics/lock.ts';
import { errorCode, InputError, reasonOf } from '../../basics/messages.ts';
import { addFile } from '../../coverage/merge.ts';
import { type Coverage, type FileCoverage, sortedFiles } from '../../coverage/model.ts';
import { loadTracefiles } from '../../formats/load.ts';
import { isLoss } from '../../problems/problem.ts';
import { type Destination, destinationOf, makeFolder, writeTo, writing } from '../../report/output/destination.ts';
import type { Pieces } from '../../report/report.ts';
import { isLcov } from '../../settings/outputs.ts';
import type { Output } from '../../settings/settings.ts';

/** With `--no-clean` a report has the earlier runs too, and those have been appended already. */
export function appendingOnly(own: Coverage, outputs: Output[]): Output[] {
  return outputs.map((output) =>
    isLcov(output) && !output.narrow
      ? { ...output, narrow: (report) => ({ ...report, files: sortedFiles(own) }) }
      : output,
  );
}

/** Merges files into a tracefile. Runs side by side take turns. */
export async function appendTo(
  destination: Destination,
  root: string,
  added: FileCoverage[],
  render: (files: FileCoverage[]) => Pieces,
): Promise<void> {
  if (destination.inPlace) return writeTo(destination, render(added));
  const { name, path } = destination;
  writing(name, () => makeFolder(dirname(path)));
  let release: (() => void) | undefined;
  try {
    release = await lock(path).catch((error) => {
      throw errorCode(error) ? new InputError(`cannot write ${name}: ${reasonOf(error)}`) : error;
    });
    const options = { root, include: [], exclude: [], allowEmpty: true, fromRoot: true, conditions: true };
    const { coverage, problems } = await loadTracefiles(existsSync(path) ? [name] : [], options);
    const loss = problems.find(isLoss);
    if (loss) throw new InputError(loss.text);
    for (const file of added) addFile(coverage, file);
    await writeTo(destination, render(sortedFiles(coverage)));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const spare = `${name}.${process.pid}.lcov`;
    await writeTo(destinationOf(spare), render(added));
    throw new InputError(
      `cannot append: ${error.message}. ${name} is unchanged, and this run's coverage is in ${spare}`,
    );
  } finally {
    release?.();
  }
}

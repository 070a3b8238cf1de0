/** `--ratchet`: writes the figures that were reached into the settings. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../basics/messages.ts';
import { say } from '../../basics/stderr.ts';
import { findRaises } from '../../gate/ratchet.ts';
import { isLoss } from '../../problems/problem.ts';
import { checkWritable, destinationOf, writeBytes, writing } from '../../report/output/destination.ts';
import { withNumbers } from '../../settings/edit-json.ts';
import { demandsOf } from '../../settings/gates.ts';
import { findOwnSettings } from '../../settings/own-file.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Checked } from '../check/check.ts';
import type { Collected } from '../collect/collected.ts';

function obstacleTo(
  { run, problems }: Collected,
  checked: Checked,
  { files, gates: { ratchet } }: Settings,
): string | undefined {
  if (run?.failed) return 'the program failed';
  if (checked.problems.some(isLoss) || (files.allowEmpty && problems.length > 0)) return 'the data may be incomplete';
  if (ratchet?.obstacle || !run || run.ending) return ratchet?.obstacle;
  const { scope } = run.options;
  const patterns = [scope, ...(scope.parts ?? [])].flatMap(({ include, exclude }) => [...include, ...exclude]);
  const isNarrowed = patterns.some((pattern) => !ratchet?.patterns.includes(pattern));
  return isNarrowed ? 'the last run measured other files than the settings select' : undefined;
}

/** Call it once every gate has passed. */
export function raiseThresholds(collected: Collected, checked: Checked, settings: Settings): void {
  if (!settings.gates.ratchet) return;
  const obstacle = obstacleTo(collected, checked, settings);
  if (obstacle) {
    say(`no threshold is raised, since ${obstacle}`);
    return;
  }
  const { root } = settings.files;
  // Read again, as the program may have changed the file.
  const own = findOwnSettings(root);
  const raises = own
    ? findRaises(demandsOf(own.values).limits, { files: checked.report.files, unrecorded: collected.unrecorded })
    : [];
  if (!own || raises.length === 0) return;
  const destination = { ...destinationOf(join(root, own.file)), name: own.file };
  checkWritable(destination);
  const edited = withNumbers(
    writing(own.file, () => readFileSync(destination.path)),
    raises.map(({ glob, measure, to }) => ({
      keys: [...own.keys, ...(glob === undefined ? [] : ['thresholds', glob]), measure],
      text: to,
    })),
  );
  if (!edited) throw new InputError(`${own.file} changed while its thresholds were being raised`);
  writeBytes(destination, edited);
  say(
    `raised the thresholds in ${own.file}`,
    raises.map(({ glob, measure, from, to }) => `${measure}${glob ? ` of ${glob}` : ''}: ${from} to ${to}`),
  );
}

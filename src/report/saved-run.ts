import { InputError } from '../basics/messages.ts';
import { encodeRun } from '../saved/file.ts';
import type { Report } from './report.ts';

export function savedRun({ toSavedRun }: Pick<Report, 'toSavedRun'>): Iterable<string> {
  if (!toSavedRun) throw new InputError("a test runner's settings cannot ask for a saved run. Use -r dascov");
  return encodeRun(toSavedRun());
}

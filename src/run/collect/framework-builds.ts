/** What there is to say of the builds that a run made, and of those that it ran. */
import { dirname } from 'node:path';
import { readLines } from '../../basics/json-lines.ts';
import { listSome } from '../../basics/messages.ts';
import { isBelow, relativeToRoot } from '../../basics/paths.ts';
import type { LogEntry } from '../../problems/log.ts';
import { type Problem, unmeasured, warning } from '../../problems/problem.ts';
import { OUTPUTS_NAME } from '../../runtime/counters/run-folder.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import type { Counted } from './edited-files.ts';

export function nameInstrumentedFolders({ folder, scope }: RunSettings, problems: Problem[]): void {
  const outputs = readLines<string>(folder, OUTPUTS_NAME);
  const outermost = outputs.filter((each) => !outputs.some((other) => other !== each && isBelow(other, each)));
  if (outermost.length === 0) return;
  const names = outermost.map((each) => `${relativeToRoot(scope.root, each) || '.'}/`).sort();
  problems.push(warning(`--builds left counters in ${names.join(', ')}. Build again before you ship`));
}

/**
 * A generated file is never unmeasured, but an app is, if its build ran and nothing of that led to a source.
 * `traced` are the generated folders whose maps did.
 */
export function nameUncountedBuilds(
  { folder, scope }: RunSettings,
  entries: readonly LogEntry[],
  forms: readonly Counted[],
  folderOf: (file: string) => string | undefined,
  traced: ReadonlySet<string | undefined>,
  problems: Problem[],
): void {
  const skipped = entries.flatMap((entry) => (entry.event === 'generated' ? entry : []));
  const loaded = forms.flatMap(({ record }) => (record.mayNotRun ? [] : record));
  const servers = [...skipped, ...loaded].filter(({ file }) =>
    /[\\/]server[\\/]/.test(file.slice(folderOf(file)?.length)),
  );
  const bundled = forms.filter(({ record, isBuilt }) => isBuilt || record.mayNotRun).map(({ record }) => record.file);
  const outputs = readLines<string>(folder, OUTPUTS_NAME);
  const uncounted = [...new Set(servers.flatMap(({ file }) => folderOf(file) ?? []))].filter(
    (each) => !traced.has(each) && !outputs.includes(each) && !bundled.some((file) => isBelow(dirname(each), file)),
  );
  if (uncounted.length === 0) return;
  const names = listSome(uncounted.map((each) => `${relativeToRoot(scope.root, each)}/`).sort());
  problems.push(
    unmeasured(`the app in ${names} ran with no counters and no source maps. Build it in a run with --builds`),
  );
}

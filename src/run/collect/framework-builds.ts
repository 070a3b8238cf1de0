/** What there is to say of the builds that a run made, and of those that it ran. */
import { dirname } from 'node:path';
import { readLines } from '../../basics/json-lines.ts';
import { listSome } from '../../basics/messages.ts';
import { isBelow, relativeToRoot } from '../../basics/paths.ts';
import { finalOutputs, type OutputNote } from '../../instrument/page/output-folders.ts';
import type { LogEntry } from '../../problems/log.ts';
import { type Problem, unmeasured, warning } from '../../problems/problem.ts';
import { OUTPUTS_NAME } from '../../runtime/counters/run-folder.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import type { Counted } from './edited-files.ts';

function foldersOf(note: OutputNote): string[] {
  if (typeof note === 'string') return [note];
  try {
    return finalOutputs(note.project, note.since);
  } catch {
    // A project that is gone has no build to ship.
    return [];
  }
}

/** The outermost folders that the instrumented builds of a run wrote to, or were about to. */
export function instrumentedFolders(runFolder: string): string[] {
  const outputs = [...new Set(readLines<OutputNote>(runFolder, OUTPUTS_NAME).flatMap(foldersOf))];
  return outputs.filter((each) => !outputs.some((other) => other !== each && isBelow(other, each)));
}

export function leftCounters(who: string, folders: readonly string[], root: string): Problem {
  const names = folders.map((each) => `${relativeToRoot(root, each) || '.'}/`).sort();
  return warning(`${who} left counters in ${names.join(', ')}. Build again before you ship`);
}

export function nameInstrumentedFolders(
  { folder, scope, builds }: Pick<RunSettings, 'folder' | 'scope' | 'builds'>,
  problems: Problem[],
): void {
  const folders = instrumentedFolders(folder);
  if (folders.length > 0) problems.push(leftCounters(builds ? '--builds' : 'dascov/plugin', folders, scope.root));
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
  const outputs = readLines<OutputNote>(folder, OUTPUTS_NAME);
  const uncounted = [...new Set(servers.flatMap(({ file }) => folderOf(file) ?? []))].filter(
    (each) => !traced.has(each) && !outputs.includes(each) && !bundled.some((file) => isBelow(dirname(each), file)),
  );
  if (uncounted.length === 0) return;
  const names = listSome(uncounted.map((each) => `${relativeToRoot(scope.root, each)}/`).sort());
  problems.push(
    unmeasured(`the app in ${names} ran with no counters and no source maps. Build it in a run with --builds`),
  );
}

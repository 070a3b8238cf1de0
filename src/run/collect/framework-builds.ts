/** What there is to say of the builds that a run made, and of those that it ran. */
import { dirname } from 'node:path';
import { type Findings, listSome } from '../../basics/messages.ts';
import { isBelow, relativeToRoot } from '../../basics/paths.ts';
import { LEDGER_NAME, type LedgerEntry, OUTPUTS_NAME, readLines } from '../../runtime/counters/run-folder.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import type { Counted } from './edited-files.ts';

export function nameInstrumentedFolders({ folder, scope }: RunSettings, findings: Findings): void {
  const outputs = readLines<string>(folder, OUTPUTS_NAME);
  const outermost = outputs.filter((each) => !outputs.some((other) => other !== each && isBelow(other, each)));
  if (outermost.length === 0) return;
  const names = outermost.map((each) => `${relativeToRoot(scope.root, each) || '.'}/`).sort();
  findings.warnings.push(`--builds left counters in ${names.join(', ')}. Build again before you ship`);
}

/**
 * A generated file is never unmeasured, but an app is, if its build ran and nothing of that led to a source.
 * `traced` are the generated folders whose maps did.
 */
export function nameUncountedBuilds(
  { folder, scope }: RunSettings,
  forms: readonly Counted[],
  folderOf: (file: string) => string | undefined,
  traced: ReadonlySet<string | undefined>,
  findings: Findings,
): void {
  const skipped = readLines<LedgerEntry>(folder, LEDGER_NAME).filter(({ event }) => event === 'generated');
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
  findings.damage.push(`the app in ${names} ran with no counters and no source maps. Build it in a run with --builds`);
}

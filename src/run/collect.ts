import type { Findings } from '../basics/messages.ts';
import { relativeToRoot } from '../basics/paths.ts';
import { fileFromDetail, mergeDetail } from '../coverage/detail.ts';
import type { Coverage, FileCoverage } from '../coverage/model.ts';
import { scopeSelector } from '../coverage/selection.ts';
import { readRecord } from '../runtime/counters/run-folder.ts';
import type { RunSettings } from '../runtime/run-settings.ts';
import { countedFile } from './counted.ts';
import { sumCounters } from './counts.ts';
import { originalsOf } from './originals/originals.ts';

/** Folds all that the run's threads have counted so far into coverage. */
export function collect(settings: RunSettings): Findings & { coverage: Coverage } {
  const { folder, scope, engine } = settings;
  const findings: Findings = { warnings: [], damage: [] };
  const selects = scopeSelector(scope);
  const coverage: Coverage = new Map();
  const pathOf = (file: string): string => relativeToRoot(scope.root, file);
  const add = (file: FileCoverage): void => {
    // A file can run in several forms. Its statements are added up before its lines are derived, as in nyc.
    const known = coverage.get(file.path)?.detail;
    const added = known && file.detail;
    coverage.set(file.path, added ? fileFromDetail(file.path, mergeDetail(known, added)) : file);
  };
  const warn = (file: string, problem: string): unknown => findings.warnings.push(`${pathOf(file)}:${problem}`);
  const lose = (file: string, why: string): unknown => findings.damage.push(`${pathOf(file)} is lost: ${why}`);

  for (const [counters, counts] of sumCounters(folder, findings)) {
    const record = readRecord(folder, counters);
    if (!record || (counts && counts.length !== record.layout.slots)) {
      findings.damage.push(`the layout ${counters} in ${folder} is missing or damaged, so a file's counts are lost`);
      continue;
    }
    const { file, layout, map } = record;
    const originals = map && originalsOf({ ...record, map }, counts, { root: scope.root, selects, engine, warn, lose });
    for (const [original, detail] of originals ?? []) add(fileFromDetail(pathOf(original), detail));
    if (!originals && selects(file)) add(countedFile(pathOf(file), layout, counts));
  }
  return { coverage, warnings: [...new Set(findings.warnings)].sort(), damage: findings.damage };
}

import { fileFromDetail, mergeDetail } from '../coverage/detail.ts';
import type { Findings } from '../coverage/messages.ts';
import type { Coverage, Detail } from '../coverage/model.ts';
import { relativeToRoot } from '../coverage/paths.ts';
import { scopeSelector } from '../coverage/selection.ts';
import { readRecord } from '../runtime/run-folder.ts';
import type { RunSettings } from '../runtime/settings.ts';
import { sumCounters } from './counts.ts';
import { detailOf } from './layouts.ts';
import { originalsOf } from './originals.ts';

/** Folds all that the run's threads have counted so far into coverage. */
export function collect(settings: RunSettings): Findings & { coverage: Coverage } {
  const { folder, scope, engine } = settings;
  const findings: Findings = { warnings: [], damage: [] };
  const selects = scopeSelector(scope);
  const details = new Map<string, Detail>();
  const add = (file: string, detail: Detail): void => {
    const known = details.get(file);
    if (selects(file)) details.set(file, known ? mergeDetail(known, detail) : detail);
  };

  for (const [counters, counts] of sumCounters(folder, findings)) {
    const record = readRecord(folder, counters);
    if (!record || (counts && counts.length !== record.layout.slots)) {
      findings.damage.push(`the layout ${counters} in ${folder} is missing or damaged, so a file's counts are lost`);
      continue;
    }
    const detail = detailOf(record.layout, counts);
    const warn = (file: string, problem: string): unknown =>
      findings.warnings.push(`${relativeToRoot(scope.root, file)}:${problem}`);
    const originals = record.map && originalsOf(record.map, detail, { root: scope.root, selects, engine, warn });
    if (record.map && !originals) warn(record.file, ' its source map is broken, so the generated file is reported');
    for (const [file, counted] of originals ?? [[record.file, detail]]) add(file, counted);
  }

  const coverage: Coverage = new Map();
  for (const [file, detail] of details) {
    const path = relativeToRoot(scope.root, file);
    coverage.set(path, fileFromDetail(path, detail));
  }
  return { coverage, warnings: [...new Set(findings.warnings)].sort(), damage: findings.damage };
}

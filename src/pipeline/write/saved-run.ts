/** What `-r dascov` writes. */
import { type Coverage, type FileCoverage, sortedFiles } from '../../coverage/model.ts';
import { formatSection } from '../../formats/lcov/write.ts';
import { isLoss } from '../../problems/problem.ts';
import { jsonEntry } from '../../report/istanbul.ts';
import { savedRunOf } from '../../saved/kept-run.ts';
import { forSharing } from '../../saved/travel.ts';
import type { SavedRun } from '../../saved/types.ts';
import type { Settings } from '../../settings/settings.ts';
import { optionsFor } from '../check/absent-sources.ts';
import type { Collected } from '../collect/collected.ts';

/** What other tools measured stays apart, so that a later merge pairs it with the run's own counts as this one did. */
function splitByOrigin({ coverage, run, mixed }: Collected): { measured: Coverage; imported: FileCoverage[] } {
  if (!run) return { measured: new Map(), imported: sortedFiles(coverage) };
  if (!mixed) return { measured: coverage, imported: [] };
  const onlyMeasured = [...coverage].filter(([path]) => !mixed.imported.has(path));
  return { measured: new Map([...mixed.measured, ...onlyMeasured]), imported: sortedFiles(mixed.imported) };
}

function textsOf(file: FileCoverage): string[] {
  return (file.dialects ?? [file]).map((each) =>
    each.detail ? `{${jsonEntry(each.path, each.detail)}}` : formatSection(each),
  );
}

export function savedRunOfCollected(collected: Collected, settings: Settings): SavedRun {
  const { measured, imported } = splitByOrigin(collected);
  const run = collected.run ?? {
    options: optionsFor(collected, settings),
    runners: [],
    loaded: imported.length,
    began: 0,
  };
  const saved = savedRunOf({ ...run, coverage: measured, problems: collected.problems.filter(isLoss) });
  return { ...forSharing(saved, settings.files.root), imported: imported.flatMap(textsOf) };
}

/** A workspace's own thresholds for nyc, c8 or dascov apply only to a run in its folder. A run above it says so. */
import { join, posix } from 'node:path';
import { readBytes } from '../basics/disk.ts';
import { listSome } from '../basics/messages.ts';
import { C8_FILES, NYC_FILES } from './nyc/search.ts';

/** Settings may be code, which is not run for this. */
const HAS_GATE = /check-?coverage["']?\s*:\s*true|["'](?:lines|branches|functions|statements|thresholds|100)["']\s*:/i;
const RUNS_OWN_TOOL = /(?<![\w-])(?:nyc|c8|dascov)(?![\w-])/;

function hasUnappliedGate(folder: string): boolean {
  const textOf = (name: string): string => String(readBytes(join(folder, name)) ?? '');
  try {
    const { nyc, c8, dascov, scripts } = JSON.parse(textOf('package.json'));
    const texts = [JSON.stringify([nyc, c8, dascov]), ...[...NYC_FILES, ...C8_FILES, 'dascov.config.json'].map(textOf)];
    return texts.some((text) => HAS_GATE.test(text)) && !RUNS_OWN_TOOL.test(scripts?.test ?? '');
  } catch {
    // The folder is no package.
    return false;
  }
}

/** `paths` are those of the report. */
export function nestedThresholdWarnings(root: string, paths: Iterable<string>): string[] {
  const folders = new Set<string>();
  for (const path of paths)
    for (
      let folder = posix.dirname(path);
      !/^\.\.?(?:\/|$)/.test(folder) && !folders.has(folder);
      folder = posix.dirname(folder)
    )
      folders.add(folder);
  const gated = [...folders].filter((folder) => hasUnappliedGate(join(root, folder))).sort();
  if (gated.length === 0) return [];
  return [
    `the coverage thresholds in the settings of ${listSome(gated)} do not apply to a run above them. Run dascov in each of those folders too`,
  ];
}

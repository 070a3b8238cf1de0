/** The source files as they are now, against which stored coverage is checked. */
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Coverage, FileCoverage } from '../coverage/model.ts';
import { decodeFile } from '../formats/encoding.ts';
import type { Sources } from '../gate/stale.ts';
import { keptRunsIn, runsFolder } from '../run/last-run.ts';
import { addUnloaded } from '../run/unloaded.ts';
import type { Gathered } from './gather.ts';
import type { Values } from './options.ts';

const modifiedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const placesIn = (file: FileCoverage | undefined): string => String(file?.detail?.statements.map(({ span }) => span));

export function presentSources({ run }: Gathered, values: Values, root: string): Sources {
  const keptAt = Math.min(...(run ? keptRunsIn(runsFolder(root, values['temp-dir'])).map(modifiedAt) : []));
  return {
    textOf(path) {
      const file = resolve(root, path);
      try {
        // A diff can name anything, a pipe included.
        return statSync(file).isFile() ? decodeFile(readFileSync(file)) : undefined;
      } catch {
        return undefined;
      }
    },
    // A kept run has the place of every statement, so it shows an edit that leaves the file as long or longer.
    wasEdited(file) {
      if (!run || modifiedAt(resolve(root, file.path)) < keptAt || !file.detail) return false;
      const present: Coverage = new Map();
      addUnloaded(present, [file.path], run.options, { warnings: [], damage: [] });
      return present.has(file.path) && placesIn(present.get(file.path)) !== placesIn(file);
    },
  };
}

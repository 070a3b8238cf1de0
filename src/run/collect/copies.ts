/**
 * A test may copy the project into a temporary folder below the root, and run it there. Such a copy is known by a file
 * that has the name and the contents of one of the project's:
 *
 *     tmp-a1b2/src/cli.js   equals   src/cli.js,   so   tmp-a1b2/   is a copy of the root
 *
 * What is unchanged in it counts for its original, and the rest counts for nothing.
 */

import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readBytes } from '../../basics/disk.ts';
import { generatedFolders } from '../../basics/generated.ts';
import { isBelow, relativeToRoot, tidyPath } from '../../basics/paths.ts';
import { selector } from '../../coverage/selection.ts';
import { digestOfBytes, type FileRecord } from '../../runtime/counters/record.ts';
import { type RunSettings, SETTINGS_FILE } from '../../runtime/run-settings.ts';
import type { Counted } from './edited-files.ts';
import { hasTemporaryName, temporaryTest } from './temporary-files.ts';
import { listFiles } from './unloaded.ts';

interface CopiedFolder {
  copy: string;
  /** Absent where several folders of the project fit equally well. */
  original?: string;
}

/** Each file of a temporary copy, and the folder that was copied. */
export type Copies = Map<string, CopiedFolder>;

function digestOnDisk(file: string): string | undefined {
  const bytes = readBytes(file);
  return bytes && digestOfBytes(bytes);
}

/** The folders that remain of two paths once their common end is taken off. */
function differingFolders(root: string, copy: string, original: string): Required<CopiedFolder> {
  const goesOn = copy !== root && original !== root && basename(copy) === basename(original);
  return goesOn ? differingFolders(root, dirname(copy), dirname(original)) : { copy, original };
}

/** For each folder that is a copy, the folder of the project in which it has the most equal files. */
function copiedFolders(root: string, records: FileRecord[], isTemporary: (file: string) => boolean): CopiedFolder[] {
  const byName = new Map<string, string[]>(records.map(({ file }) => [basename(file), []]));
  // What git ignores can be an original too, as a build is. A copy that an earlier run left behind cannot.
  for (const file of listFiles(root, [], (file) => byName.has(basename(file)), 'all'))
    if (!isTemporary(file) && !hasTemporaryName(root, dirname(file))) byName.get(basename(file))?.push(file);
  const digests = new Map<string, string | undefined>();
  const digestOf = (file: string): unknown => digests.get(file) ?? digests.set(file, digestOnDisk(file)).get(file);

  const votes = new Map<string, Map<string, number>>();
  for (const { file, digest } of records) {
    const equals = byName.get(basename(file))?.filter((other) => digestOf(other) === digest) ?? [];
    const pairs = equals.map((other) => differingFolders(root, file, other));
    // The equal whose path has most in common with the file's is the likeliest.
    const shortest = Math.min(...pairs.map(({ copy }) => copy.length));
    for (const { copy, original } of pairs.filter(({ copy }) => copy.length === shortest)) {
      const forCopy = votes.get(copy) ?? new Map<string, number>();
      votes.set(copy, forCopy.set(original, (forCopy.get(original) ?? 0) + 1));
    }
  }
  return [...votes].map(([copy, forCopy]) => {
    const [best, next] = [...forCopy].sort((a, b) => b[1] - a[1]);
    return { copy, original: best[1] === next?.[1] ? undefined : best[0] };
  });
}

/** `records` are of the files that were instrumented, and `logged` any others that the run met. */
function findCopies({ folder, scope }: RunSettings, records: FileRecord[], logged: string[]): Copies {
  const { root } = scope;
  const copies: Copies = new Map();
  const began = statSync(join(folder, SETTINGS_FILE), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
  const isTemporary = temporaryTest(root, began);
  const generatedFolderOf = generatedFolders(root);
  const suspects = records.filter(({ file }) => isTemporary(file) && !generatedFolderOf(file));
  if (suspects.length === 0) return copies;

  const includes = selector({ ...scope, exclude: [] });
  const isIncluded = (file: string): boolean => includes(relativeToRoot(root, file), tidyPath(file));
  const met = [...new Set([...suspects.map(({ file }) => file), ...logged])];
  // The innermost folder comes last, and so decides.
  for (const copied of copiedFolders(root, suspects, isTemporary).sort((a, b) => a.copy.length - b.copy.length)) {
    const { copy, original } = copied;
    for (const file of [...met.filter((each) => isBelow(copy, each)), ...listFiles(copy, [])]) {
      const counterpart = original && join(original, relative(copy, file));
      // The user has asked for the copy, and not for its original.
      if (counterpart && isIncluded(file) && !isIncluded(counterpart)) continue;
      // A folder of generated code may hold a copied file too, and its other files stay.
      const isPartOfCopy = !counterpart || existsSync(counterpart) || !existsSync(file) || hasTemporaryName(root, copy);
      if (isPartOfCopy && isTemporary(file)) copies.set(file, copied);
    }
  }
  return copies;
}

/** A copy's record as if its original had run, or nothing if the two differ. Any other record stays as it is. */
export function asOriginal(record: FileRecord, copies: Copies): FileRecord | undefined {
  const copied = copies.get(record.file);
  if (!copied) return record;
  const { copy, original } = copied;
  if (!original) return undefined;
  const moved = (path: string): string =>
    path === copy || isBelow(copy, path) ? join(original, relative(copy, path)) : path;
  const file = moved(record.file);
  if (digestOnDisk(file) !== record.digest) return undefined;
  if (!record.map) return { ...record, file };

  let { json } = record.map;
  // A compiler that ran in the copy may have named its sources by their whole paths.
  const spellings = [
    (folder: string): string => JSON.stringify(folder + sep).slice(0, -1),
    (folder: string): string => `"${tidyPath(folder)}/`,
    (folder: string): string => `"${pathToFileURL(folder).href}/`,
  ];
  for (const spelled of spellings) json = json.replaceAll(spelled(copy), () => spelled(original));
  return { ...record, file, map: { ...record.map, json, folder: moved(record.map.folder) } };
}

/** Moves the counts of copies to their originals. */
export function withoutCopies(
  counted: Map<string, Counted[]>,
  logged: string[],
  settings: RunSettings,
): { byFile: Map<string, Counted[]>; copies: Copies } {
  const forms = [...counted.values()].flat();
  const records = forms.map(({ record }) => record);
  const copies = findCopies(settings, records, logged);
  if (copies.size === 0) return { byFile: counted, copies };
  const byFile = new Map<string, Counted[]>();
  for (const form of forms) {
    const record = asOriginal(form.record, copies);
    if (record) byFile.set(record.file, [...(byFile.get(record.file) ?? []), { ...form, record }]);
  }
  return { byFile, copies };
}

/** As `Scope` has them. */
export function pathsOfCopies(copies: Copies, root: string): string[] {
  return Array.from(copies.keys(), (file) => relativeToRoot(root, file));
}

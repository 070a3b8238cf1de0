/** Files grouped, named and ordered as in istanbul's reports, on which their consumers rely. */
import { resolve, sep } from 'node:path';
import { compareText, type FileCoverage } from '../coverage/model.ts';
import type { Report } from './report.ts';

export interface Member {
  file: FileCoverage;
  absolute: string;
  /** Without its folder. */
  name: string;
}

/** The files of one folder. */
export interface Package {
  name: string;
  members: Member[];
}

/**
 * A package is named by its way from the folder that all share, with dots: `src/a/b` and `src/c` are `a.b` and `c`.
 * Where that folder has files too, its name leads: `src`, `src.a.b`, `src.c`. A sole package is `main`.
 */
export function packagesOf({ root, files }: Pick<Report, 'root' | 'files'>): Package[] {
  const byFolder = new Map<string, Member[]>();
  for (const file of files) {
    const absolute = resolve(root, file.path);
    const cut = absolute.lastIndexOf(sep);
    const folder = absolute.slice(0, cut).replaceAll(sep, '/');
    const members = byFolder.get(folder) ?? [];
    members.push({ file, absolute, name: absolute.slice(cut + 1) });
    byFolder.set(folder, members);
  }
  const folders = [...byFolder]
    .sort(([a], [b]) => compareText(a, b))
    .map(([folder, members]) => ({ steps: folder.split('/').filter(Boolean), members }));
  const first = folders[0]?.steps ?? [];
  let shared = 0;
  while (shared < first.length && folders.every(({ steps }) => steps[shared] === first[shared])) shared++;
  const lead = first.length === shared ? [first.at(-1) ?? 'root'] : [];
  return folders.map(({ steps, members }) => ({
    name: folders.length === 1 ? 'main' : [...lead, ...steps.slice(shared)].join('.'),
    members: members.sort((a, b) => compareText(a.name, b.name)),
  }));
}

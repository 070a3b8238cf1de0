import { readBytes } from '../../basics/disk.ts';
import { readLines } from '../../basics/json-lines.ts';
import type { Coverage } from '../../coverage/model.ts';
import { lists, type Runner } from '../../coverage/runner.ts';
import type { Problem } from '../../problems/problem.ts';
import { sourcesOf } from '../../remap/sources.ts';
import { RUNNERS_NAME } from '../../runtime/counters/run-folder.ts';
import { findSourceMap } from '../../runtime/source-map.ts';
import type { RunOptions } from '../process/open-run.ts';
import { addUnloaded, isMeasurable, listFiles } from './unloaded.ts';

export function runnersOf(folder: string): Runner[] {
  return readLines<Runner>(folder, RUNNERS_NAME).filter(({ isNested }) => !isNested);
}

/** Adds the files that a runner counts though they never loaded. It looks at what git ignores too. */
export function addListed(coverage: Coverage, options: RunOptions, problems: Problem[]): void {
  const { runners = [], ...scope } = options.scope;
  const folders = new Set(runners.flatMap(({ projects }) => projects.flatMap(({ listed }) => listed?.folders ?? [])));
  const isListed = (file: string): boolean => isMeasurable(file) && runners.some((runner) => lists(runner, file));
  const files = [...folders].flatMap((folder) => listFiles(folder, problems, isListed, 'all'));
  addUnloaded(coverage, files, options, problems, isMeasurable, 'with empty');
  // A runner's globs are tried on compiled code, which it reports on its sources.
  const originals = files.flatMap((file) => originalsOnDisk(file, scope.root));
  addUnloaded(coverage, originals, { ...options, scope }, problems);
}

export function originalsOnDisk(file: string, root: string): string[] {
  const link = findSourceMap(file, String(readBytes(file)));
  try {
    return link?.json ? sourcesOf(link.json, link.folder, root).flatMap((source) => source.file ?? []) : [];
  } catch {
    // With a broken map, the compiled file itself is reported.
    return [];
  }
}

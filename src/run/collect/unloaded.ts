/** Source files that a run never loaded. */

import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { generatedFolders } from '../../basics/generated.ts';
import { reasonOf } from '../../basics/messages.ts';
import { isComponentPath, isSourcePath, relativeToRoot } from '../../basics/paths.ts';
import { filesBelow } from '../../basics/project-files.ts';
import { realPath } from '../../basics/spelling.ts';
import { countedFile } from '../../coverage/from-layout.ts';
import type { Coverage } from '../../coverage/model.ts';
import { scopeSelector } from '../../coverage/selection.ts';
import { isInstrumented } from '../../instrument/counters.ts';
import { ParseError } from '../../instrument/layout/layout.ts';
import { packLayout } from '../../instrument/layout/packed.ts';
import { damaged, isLoss, type Problem, warning } from '../../problems/problem.ts';
import { layoutOfSource } from '../../remap/source-layout.ts';
import { sourcesOf } from '../../remap/sources.ts';
import { findSourceMap, parseSourceMap } from '../../runtime/source-map.ts';
import type { RunOptions } from '../process/open-run.ts';

const compilers = new Map<string, boolean>();

/** A component is source where the project has its compiler, and so could run it. */
export function isMeasurable(path: string): boolean {
  if (!isComponentPath(path)) return isSourcePath(path);
  const manifest = `${path.endsWith('.vue') ? 'vue' : 'svelte'}/package.json`;
  const key = dirname(path) + manifest;
  if (!compilers.has(key)) {
    try {
      compilers.set(key, !!createRequire(resolve(path)).resolve(manifest));
    } catch {
      compilers.set(key, false);
    }
  }
  return !!compilers.get(key);
}

/** Adds, with no counts, those of the files that the run would have measured and did not. */
export function addUnloaded(
  coverage: Coverage,
  files: Iterable<string>,
  { scope, engine }: Pick<RunOptions, 'scope' | 'engine'>,
  problems: Problem[],
  isSource = isMeasurable,
  empty?: 'with empty',
): void {
  const selects = scopeSelector(scope);
  const generatedFolderOf = generatedFolders(scope.root);
  for (const given of files) {
    if (!isSource(resolve(scope.root, given)) || !existsSync(resolve(scope.root, given))) continue;
    const file = realPath(resolve(scope.root, given));
    const path = relativeToRoot(scope.root, file);
    if (coverage.has(path) || !selects(file) || generatedFolderOf(file)) continue;
    try {
      const source = readFileSync(file, 'utf8');
      // Compiled code is reported on its originals.
      if (isInstrumented(source) || parseSourceMap(findSourceMap(file, source)?.json)) continue;
      const { layout, warnings } = layoutOfSource(file, source, engine);
      problems.push(...warnings.map((text) => warning(`${path}:${text}`)));
      const hasCode = layout && (empty || layout.statements.length + layout.functions.length > 0);
      if (hasCode) coverage.set(path, countedFile(path, packLayout(layout)));
    } catch (error) {
      const place = error instanceof ParseError ? `${path}:${error.line}` : path;
      problems.push(damaged(`${place}: left out of the totals: ${reasonOf(error)}. Fix it, or --exclude it`));
    }
  }
}

/** Returns a test of whether `addUnloaded` would count a file, or fail on it. It does neither with types alone. */
export function wouldBeAdded(options: RunOptions, isSource = isMeasurable): (path: string) => boolean {
  return (path) => {
    const added: Coverage = new Map();
    const problems: Problem[] = [];
    addUnloaded(added, [path], options, problems, isSource);
    return added.size > 0 || problems.some(isLoss);
  };
}

/** See `filesBelow`. A folder that cannot be read draws a warning. */
export function listFiles(root: string, problems: Problem[], isSource = isMeasurable, all?: 'all'): string[] {
  return filesBelow(root, isSource, all, {
    onError: (folder, error) =>
      problems.push(warning(`cannot look for source files in ${relativeToRoot(root, folder)}: ${reasonOf(error)}`)),
  });
}

/** The sources that a compiled file's map names. */
export function originalsOnDisk(file: string, root: string): string[] {
  const link = findSourceMap(file, String(readBytes(file)));
  try {
    return link?.json ? sourcesOf(link.json, link.folder, root).flatMap((source) => source.file ?? []) : [];
  } catch {
    // With a broken map, the compiled file itself is reported.
    return [];
  }
}

/** Source files that a run never loaded. */

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import type { Ignore } from 'ignore';
import { generatedFolders } from '../../basics/generated.ts';
import { reasonOf } from '../../basics/messages.ts';
import { isComponentPath, isSourcePath, relativeToRoot, tidyPath } from '../../basics/paths.ts';
import { realPath } from '../../basics/spelling.ts';
import { countedFile } from '../../coverage/from-layout.ts';
import type { Coverage } from '../../coverage/model.ts';
import { scopeSelector } from '../../coverage/selection.ts';
import { isInstrumented } from '../../instrument/counters.ts';
import { ParseError } from '../../instrument/layout/layout.ts';
import { packLayout } from '../../instrument/layout/packed.ts';
import { damaged, isLoss, type Problem, warning } from '../../problems/problem.ts';
import { layoutOfSource } from '../../remap/source-layout.ts';
import { findSourceMap, parseSourceMap } from '../../runtime/source-map.ts';
import type { RunOptions } from '../process/open-run.ts';

interface IgnoreFile {
  folder: string;
  rules: Ignore;
}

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
  { scope, engine }: RunOptions,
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

/** The files under the root, but for node_modules and, unless `all` are wanted, hidden folders and what git ignores. */
export function listFiles(root: string, problems: Problem[], isSource = isMeasurable, all?: 'all'): string[] {
  const files: string[] = [];
  const visit = (folder: string, above: IgnoreFile[]): void => {
    const ignoreFiles = all ? [] : [...above, ...readIgnoreFile(folder)];
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const path = join(folder, entry.name);
        const isFolder = entry.isDirectory();
        const wanted = isFolder
          ? entry.name !== 'node_modules' && (all ? entry.name !== '.git' : entry.name[0] !== '.')
          : entry.isFile() && isSource(path);
        if (!wanted || isIgnored(path, isFolder, ignoreFiles)) continue;
        if (isFolder) visit(path, ignoreFiles);
        else files.push(path);
      }
    } catch (error) {
      problems.push(warning(`cannot look for source files in ${relativeToRoot(root, folder)}: ${reasonOf(error)}`));
    }
  };
  // A root that is itself ignored was still asked for.
  visit(
    root,
    foldersAbove(root)
      .flatMap(readIgnoreFile)
      .filter((file) => !isIgnored(root, true, [file])),
  );
  return files;
}

/** The folders from the top of the git repository down to the root's parent. */
function foldersAbove(root: string): string[] {
  const folders: string[] = [];
  for (let folder = root; !existsSync(join(folder, '.git')); folder = dirname(folder)) {
    if (folder === dirname(folder)) return [];
    folders.unshift(dirname(folder));
  }
  return folders;
}

function readIgnoreFile(folder: string): IgnoreFile[] {
  const path = join(folder, '.gitignore');
  if (!existsSync(path)) return [];
  const ignore: (options: { ignorecase: boolean }) => Ignore = createRequire(import.meta.url)('ignore');
  return [{ folder, rules: ignore({ ignorecase: false }).add(readFileSync(path, 'utf8')) }];
}

/** The deepest .gitignore that speaks of a path decides. */
function isIgnored(path: string, isFolder: boolean, ignoreFiles: IgnoreFile[]): boolean {
  for (const { folder, rules } of ignoreFiles.toReversed()) {
    const { ignored, unignored } = rules.test(tidyPath(relative(folder, path)) + (isFolder ? '/' : ''));
    if (ignored || unignored) return ignored;
  }
  return false;
}

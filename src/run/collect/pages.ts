/** Names the local pages, and the project's scripts in them, that ran without counters. */

import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { generatedFolders } from '../../basics/generated.ts';
import { readLines } from '../../basics/json-lines.ts';
import { listSome } from '../../basics/messages.ts';
import { isBelow, isSourcePath, relativeToRoot, tidyPath } from '../../basics/paths.ts';
import { isInstrumented } from '../../instrument/counters.ts';
import { LAYOUTS_FILE } from '../../instrument/layout/saved.ts';
import { type Problem, unmeasured } from '../../problems/problem.ts';
import { layoutOfSource } from '../../remap/source-layout.ts';
import type { PageScript } from '../../runtime/counters/pages.ts';
import { SCRIPTS_NAME } from '../../runtime/counters/run-folder.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import { listFiles } from './unloaded.ts';

const OF_TOOLS = /\/(?:node_modules\/|@vite\/|@id\/|@react-refresh|__vitest)/;
const OF_FRAMEWORKS = /\/(?:_next|_nuxt|_app\/immutable)\//;
const REMEDY = 'Build them in a run with --builds or with dascov/plugin, or serve the output of `dascov instrument`';

function pathOf(script: string): string {
  return tidyPath(`file://${script.replace(/^\/@fs/, '')}`);
}

/** `hasBuild` says that a bundler's counters ran. A page of server components alone then has only the framework's scripts. */
export function nameUncountedPages(
  { folder, scope, engine }: RunSettings,
  hasBuild: boolean,
  isCounted: (file: string) => boolean,
  selects: (file: string) => boolean,
  problems: Problem[],
): void {
  const told = readLines<PageScript>(folder, SCRIPTS_NAME);
  const counting = new Set(told.flatMap(({ origin, script }) => (script === null ? origin : [])));
  const scripts = told.flatMap(({ origin, script }) =>
    script && !OF_TOOLS.test(script) && !(hasBuild && OF_FRAMEWORKS.test(script))
      ? { origin, path: pathOf(script) }
      : [],
  );
  if (scripts.length === 0) return;
  const { root } = scope;
  const byName = new Map<string, string[]>();
  const nameOf = (path: string): string => path.slice(path.lastIndexOf('/'));
  const isGenerated = generatedFolders(root);
  for (const file of listFiles(root, [], (each) => isSourcePath(each) && !isGenerated(each))) {
    const name = nameOf(tidyPath(file));
    byName.set(name, [...(byName.get(name) ?? []), file]);
  }
  const isInBuild = (path: string): boolean =>
    isBelow(root, path) && (existsSync(join(dirname(path), LAYOUTS_FILE)) || isInBuild(dirname(path)));
  const needsCounters = (file: string): boolean => {
    const text = readFileSync(file, 'utf8');
    try {
      return (
        selects(file) && !isInstrumented(text) && !isInBuild(file) && !!layoutOfSource(file, text, engine).layout?.slots
      );
    } catch {
      return false;
    }
  };
  const uncounted = new Map<string, Set<string>>();
  for (const { origin, path } of scripts) {
    // A server's folder is not known, so any file whose path ends as the script's does may be it.
    const files = (byName.get(nameOf(path)) ?? []).filter((file) => tidyPath(file).endsWith(path));
    const isSent = counting.has(origin);
    const names =
      files.length === 0 && !isSent && (origin !== 'file://' || isBelow(root, path))
        ? [path]
        : isSent && files.some(isCounted)
          ? []
          : files.filter(needsCounters).map((file) => relativeToRoot(root, file));
    if (names.length > 0) uncounted.set(origin, new Set([...(uncounted.get(origin) ?? []), ...names]));
  }
  for (const [origin, names] of uncounted) {
    const page = origin === 'file://' ? 'a page that was opened as a file' : `a page from ${origin}`;
    problems.push(
      unmeasured(`${page} ran scripts that are not instrumented: ${listSome([...names].sort())}. ${REMEDY}`),
    );
  }
}

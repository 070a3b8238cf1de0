/** What `--all` adds. */
import type { Coverage } from '../../coverage/model.ts';
import type { Problem } from '../../problems/problem.ts';
import type { RunOptions } from '../process/open-run.ts';
import { addUnloaded, isMeasurable, listFiles } from './unloaded.ts';

/** Without `folders`, the root is searched; without `extensions`, for JavaScript and TypeScript. */
export interface Search {
  folders?: string[];
  extensions?: string[];
}

export function sourceTest({ extensions }: Search): (path: string) => boolean {
  return (path) =>
    isMeasurable(path) || (!!extensions?.some((extension) => path.endsWith(extension)) && !/\.d\.[cm]?ts$/.test(path));
}

export function addAllUnloaded(coverage: Coverage, search: Search, options: RunOptions, problems: Problem[]): void {
  const isSource = sourceTest(search);
  const files = (search.folders ?? [options.scope.root]).flatMap((folder) => listFiles(folder, problems, isSource));
  addUnloaded(coverage, files, options, problems, isSource);
}

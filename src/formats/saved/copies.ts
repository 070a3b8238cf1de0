import { basename, dirname, join } from 'node:path';
import { isNamedLikeSavedRun } from '../../saved/file.ts';

const DEFAULT_REPORTS = /^(?:lcov\.info|coverage-final\.json|cobertura-coverage\.xml|clover\.xml)$/;

const withoutExtension = (path: string): string => path.replace(/\.\w+(?:\.gz)?$/, '');

/**
 * The files that are named as one command would name them beside a saved run, and would count it twice:
 *
 *     lcov.info beside run.dascov        unit.info beside unit.dascov
 */
export function copiesOfSavedRuns(files: readonly string[]): string[] {
  const saved = new Set(files.filter(isNamedLikeSavedRun).map((file) => join(withoutExtension(file))));
  return files.filter((file) => {
    const stem = DEFAULT_REPORTS.test(basename(file)) ? join(dirname(file), 'run') : join(withoutExtension(file));
    return !isNamedLikeSavedRun(file) && saved.has(stem);
  });
}

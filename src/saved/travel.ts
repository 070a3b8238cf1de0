/** What is done to a run as it leaves its machine, and as it arrives on another. */
import { pathToFileURL } from 'node:url';
import { tidyPath } from '../basics/paths.ts';
import { literalPattern } from '../basics/patterns.ts';
import type { SavedRun } from './types.ts';

const WORD_START = `(?<=^|[\\s"'\`(=])`;
const FOLDERS_OF_ABSOLUTE_PATH = new RegExp(
  `${WORD_START}(?:file:/*)?(?:[A-Za-z]:)?[\\\\/](?:[^\\s\\\\/]+[\\\\/])+`,
  'g',
);

/**
 * With the root /home/me/app:
 *
 *     /home/me/app/a.js is lost: see /tmp/run-1/log   becomes   a.js is lost: see …/log
 */
function withoutAbsolutePaths(text: string, root: string): string {
  const spellings = [pathToFileURL(root).href, root, tidyPath(root)].map(literalPattern).join('|');
  return text
    .replace(new RegExp(`${WORD_START}(?:${spellings})[\\\\/]`, 'g'), '')
    .replace(new RegExp(`${WORD_START}(?:${spellings})(?=[.,:;)]?(?:\\s|$))`, 'g'), '.')
    .replace(FOLDERS_OF_ABSOLUTE_PATH, '…/');
}

/** Without what tells of this machine, or of the command line. */
export function forSharing(run: SavedRun, root: string): SavedRun {
  const command = run.local?.commandLine;
  const problems = run.problems.map((problem) => {
    const text = command ? problem.text.replaceAll(`: ${command}`, '') : problem.text;
    return { ...problem, text: withoutAbsolutePaths(text, root) };
  });
  const runners = withoutReports(run).runners.map((runner) => ({
    ...runner,
    thresholds: runner.thresholds.map((each) => ({
      ...each,
      label: each.label && withoutAbsolutePaths(each.label, root),
    })),
  }));
  return { ...run, local: undefined, problems, runners };
}

/** A file from elsewhere does not get to say what is written here, or where. */
export function withoutReports(run: SavedRun): SavedRun {
  return { ...run, runners: run.runners.map((runner) => ({ ...runner, reports: [] })) };
}

/** With each of its paths replaced. */
export function moved(run: SavedRun, move: (path: string) => string): SavedRun {
  const { scope } = run;
  const { scriptFolder, fromRunners } = scope;
  return {
    ...run,
    scope: {
      ...scope,
      selections: scope.selections.map((selection) => ({ ...selection, folder: move(selection.folder) })),
      scriptFolder: scriptFolder && move(scriptFolder),
      copies: scope.copies.map(move),
      fromRunners: fromRunners && { counted: fromRunners.counted.map(move), leftOut: fromRunners.leftOut.map(move) },
    },
    problems: run.problems.map((problem) => ({ ...problem, file: problem.file && move(problem.file) })),
    runners: run.runners.map((runner) => ({
      ...runner,
      root: move(runner.root),
      thresholds: runner.thresholds.map((threshold) => ({ ...threshold, files: threshold.files.map(move) })),
    })),
    files: run.files.map((file) => ({ ...file, path: move(file.path) })),
  };
}

/** Signs that coverage was made before the change that it is to judge. */
import type { FileChange } from '../change/types.ts';
import { ROW_SIZE } from '../coverage/branches.ts';
import type { Coverage, FileCoverage } from '../coverage/model.ts';

export interface Sources {
  /** Nothing for a file that is not at hand. */
  textOf(path: string): string | undefined;
  /** Whether the file is known to have had other code when it was measured. */
  wasEdited(file: FileCoverage): boolean;
}

/** Returns a message for each changed file that shows it. */
export function findStale(changes: readonly FileChange[], coverage: Coverage, sources: Sources): string[] {
  return changes.flatMap((change) => {
    const sign = signOfAge(change, coverage, sources);
    return sign ? `the coverage is from before the change: ${sign}. Run the tests again` : [];
  });
}

/** After such a directive of Go or C, records have the line numbers of another file. */
const RENUMBERS_LINES = /^\/\/line \S*:\d|\/\*line \S*:\d|^#line \d/m;
/** Kotlin's compiler gives code of its own the line numbers from this one to 65535. */
const FIRST_MADE_UP = 65_100;

function signOfAge({ before, after, added }: FileChange, coverage: Coverage, sources: Sources): string | undefined {
  if (after === undefined) return undefined;
  const file = coverage.get(after);
  if (!file) {
    const hasFormerName = before !== undefined && added.size > 0 && coverage.has(before);
    const isMoved = hasFormerName && sources.textOf(before) === undefined && sources.textOf(after) !== undefined;
    return isMoved ? `it has ${before}, which is now ${after}` : undefined;
  }
  const text = sources.textOf(after);
  if (text === undefined) return undefined;
  if (RENUMBERS_LINES.test(text)) return undefined;
  const [length, last] = [lineCount(text), lastRecordedLine(file)];
  if (last <= length) return sources.wasEdited(file) ? `${after} was edited after the last run` : undefined;
  // A diff need not be applied to the files at hand, and then they say nothing of the coverage.
  for (const line of added.keys()) if (line > length) return undefined;
  return `it has line ${last} of ${after}, which ends at line ${length}`;
}

/** The most lines that any language sees in a text. An empty one has a first line, to which some tools give a record. */
function lineCount(text: string): number {
  const lines = text.split(/\r\n|[\n\r\u2028\u2029]/);
  return Math.max(lines.length - (lines.at(-1) === '' ? 1 : 0), 1);
}

function lastRecordedLine({ path, lines, functions = [], branches }: FileCoverage): number {
  const isReal = (line: number): boolean => line < FIRST_MADE_UP || !/\.kts?$/.test(path);
  const branchLine = branches?.rows.findLast((line, at) => at % ROW_SIZE === 0 && isReal(line));
  const last = Math.max(lines.numbers.findLast(isReal) ?? 0, branchLine ?? 0);
  return functions.reduce((most, { line }) => (isReal(line) ? Math.max(most, line) : most), last);
}

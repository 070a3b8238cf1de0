/** Names the things that get passed in place of a tracefile. */
import { InputError } from '../basics/messages.ts';

/** An input that is well-formed and names no file. */
export class EmptyInputError extends InputError {}

/** The `{}` that nyc writes for a process that loaded no source. */
export class IdleProcessError extends EmptyInputError {}

export const IS_EMPTY = 'is empty: it holds no coverage. Check that the tests ran and wrote it';

export const NAMES_NO_FILE = 'holds no coverage: it names no source file. Check that the tests loaded any';

export const READABLE = "dascov reads its saved runs, LCOV, istanbul's JSON, Cobertura, JaCoCo, Clover and Go profiles";

const KINDS: [test: RegExp, description: string, kind?: typeof InputError][] = [
  [/^\s*$/, IS_EMPTY, EmptyInputError],
  [/^(?:\s*TN:.*)+\s*$/, NAMES_NO_FILE, EmptyInputError],
  [/^\s*<(?:!doctype html|html)/i, 'is an HTML page, not LCOV. Pass the lcov.info that it was made from'],
  [/^\s*<testsuite/, `is JUnit's XML, which holds the results of tests and no coverage. ${READABLE}`],
  [/^\s*<[?!a-z]/i, `is XML of an unknown kind. ${READABLE}`],
  [
    /^(?:<\?xml|<coverage|<report|mode: (?:set|count|atomic))/m,
    'has other text above its XML or Go profile. Have its producer write to a file',
  ],
  [/^dascov saved run \d/m, 'has other text above its saved run. Save it to a file, as in: -r dascov=run.dascov'],
  [/^.*\.go:\d+\.\d+,\d+\.\d+ \d+ \d+/, 'is a Go profile without its first line, such as "mode: set"'],
  [/^SQLite format 3/, "is an SQLite database, not LCOV. If it is coverage.py's, run `coverage lcov`"],
  [/^version https:\/\/git-lfs/, 'is a Git LFS pointer, not LCOV. Run `git lfs pull`'],
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the signature of a zip archive
  [/^PK\x03\x04/, 'is a zip archive. Unpack it and pass the coverage file inside'],
  [/\0/, 'is a binary file, not LCOV'],
];

export function isNamedLikeSource(path: string): boolean {
  return /\.(?:[cm]?[jt]s|[jt]sx|vue|svelte|coffee|py|rb|go|rs|java|kt|cs|c|cc|cpp|h|hpp|php|swift|dart|sh)$/i.test(
    path,
  );
}

/** The error for an input in which no section was found. */
export function refusalOf(name: string, head: string): InputError {
  if (isNamedLikeSource(name)) {
    const hint = /\.[cm]?[jt]sx?$/.test(name) ? `. To measure it, run: dascov - ${name}` : '';
    return new InputError(`${name} is source code, not LCOV${hint}`);
  }
  const [, description = `is not LCOV: it has no SF record. ${READABLE}`, Kind = InputError] =
    KINDS.find(([test]) => test.test(head)) ?? [];
  return new Kind(`${name} ${description}`);
}

export function startsLikeJson(head: string): boolean {
  return /^\s*\{\s*["}]/.test(head);
}

/** Whether a file that starts like this is LCOV, and so may be replaced by LCOV. */
export function startsLikeTracefile(head: string): boolean {
  return (
    /^(?:\s*(?:TN:|#).*\n)*\s*(?:[SK]F:|TN:.*\s*$)/.test(head) ||
    /^SF:.*\r?\n(?:[A-Z]+:\d.*\r?\n)+end_of_record/m.test(head)
  );
}

/** Names the things that get passed in place of a tracefile. */
import { InputError } from '../basics/messages.ts';

/** An input that is well-formed and names no file. */
export class EmptyInputError extends InputError {}

/** The `{}` that nyc writes for a process that loaded no source. */
export class IdleProcessError extends EmptyInputError {}

export const IS_EMPTY = 'is empty: it holds no coverage. Check that the tests ran and wrote it';

const KINDS: [test: RegExp, description: string, kind?: typeof InputError][] = [
  [/^\s*$/, IS_EMPTY, EmptyInputError],
  [
    /^(?:\s*TN:.*)+\s*$/,
    'holds no coverage: it names no source file. Check that the tests loaded any',
    EmptyInputError,
  ],
  [/^\s*<(?:!doctype html|html)/i, 'is an HTML page, not LCOV. Pass the lcov.info that it was made from'],
  [/^\s*<[\s\S]*<coverage[^>]*line-rate/, 'is Cobertura XML, not LCOV. Have its producer write LCOV too'],
  [/^\s*<[?!a-z]/i, 'is XML, not LCOV. Have its producer write LCOV too'],
  [/^mode: (?:set|count|atomic)/, 'is a Go cover profile, not LCOV. Convert it with gcov2lcov'],
  [/^SQLite format 3/, "is an SQLite database, not LCOV. If it is coverage.py's, run `coverage lcov`"],
  [/^version https:\/\/git-lfs/, 'is a Git LFS pointer, not LCOV. Run `git lfs pull`'],
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the signature of a zip archive
  [/^PK\x03\x04/, 'is a zip archive. Unpack it and pass the tracefile inside'],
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
  const [, description = 'is not LCOV: it has no SF record', Kind = InputError] =
    KINDS.find(([test]) => test.test(head)) ?? [];
  return new Kind(`${name} ${description}`);
}

export function startsLikeJson(head: string): boolean {
  // A line of JSON above an `SF` is console text.
  return /^\s*\{\s*["}]/.test(head) && !/^(?:SF|TN):/m.test(head);
}

/** Whether a file that starts like this is a tracefile, and so may be replaced by one. */
export function startsLikeTracefile(head: string): boolean {
  return (
    /^(?:\s*(?:TN:|#).*\n)*\s*(?:[SK]F:|TN:.*\s*$)/.test(head) ||
    /^SF:.*\r?\n(?:[A-Z]+:\d.*\r?\n)+end_of_record/m.test(head)
  );
}

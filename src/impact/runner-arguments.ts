/** Spells test files as each runner needs them. Most read their arguments as patterns, to which `app/[id]/a.js` is another file. */

import { basename, relative } from 'node:path';
import { tidyPath } from '../basics/paths.ts';
import { literalPattern } from '../basics/patterns.ts';

export interface Surroundings {
  /** The command line of a script in package.json. */
  script(name: string): string | undefined;
  /** Whether this Node.js reads the arguments of `--test` as globs. */
  readsGlobs(node: string): boolean;
  /** Whether a shell would take a word for other files, if it were not quoted. */
  expands(word: string): boolean;
}

interface Spelling {
  flags?: string[];
  /** The flag that lets a run pass in which no file turns out to be a test. */
  mayBeEmpty?: string;
  spell(file: string): string;
}

const asPath = (file: string): string => `./${tidyPath(relative('.', file))}`;
/** Braces are expanded before anything can escape them. */
const asGlob = (file: string): string =>
  tidyPath(relative('.', file))
    .replace(/^[-!#]|[[*?()|]/g, (sign) => (sign === '!' ? '?' : `[${sign}]`))
    .replace(/[{}]/g, '?');

const PLAIN: Spelling = { spell: asPath };
const SPELLINGS: Record<string, Spelling> = {
  jest: { flags: ['--runTestsByPath'], mayBeEmpty: '--passWithNoTests', spell: (file) => file },
  vitest: { mayBeEmpty: '--passWithNoTests', spell: tidyPath },
  playwright: {
    mayBeEmpty: '--pass-with-no-tests',
    spell: (file) => `${literalPattern(tidyPath(file))}$`,
  },
  ava: { spell: asGlob },
  mocha: PLAIN,
};
const MANAGERS = /^(?:npm|pnpm|yarn|bun)$/;

function nameOf(word: string): string {
  return basename(word).replace(/^_|\.(?:[cm]?js|cmd|exe)$|@.*/g, '');
}

/** The words of the last command of a script, which is the one that gets further arguments. */
function scriptWords(words: readonly string[], { script }: Surroundings): string[] {
  const isBunTest = nameOf(words[0]) === 'bun' && words.slice(1).find((word) => word[0] !== '-') === 'test';
  const name =
    !isBunTest &&
    MANAGERS.test(nameOf(words[0])) &&
    words.slice(1).find((word) => !/^(?:-|run$|run-script$)/.test(word));
  const line = name ? script(name === 't' ? 'test' : name) : undefined;
  return (
    line
      ?.split(/&&|\|\||;/)
      .at(-1)
      ?.trim()
      .split(/\s+/) ?? []
  );
}

function spellingOf(words: readonly string[], surroundings: Surroundings, depth = 0): Spelling | undefined {
  const inner = depth < 5 ? scriptWords(words, surroundings) : [];
  if (inner.length > 0) return spellingOf(inner, surroundings, depth + 1);
  const name = words.map(nameOf).find((each) => Object.hasOwn(SPELLINGS, each));
  if (name) return SPELLINGS[name];
  if (words.some((word, at) => nameOf(word) === 'bun' && words.includes('test', at))) return PLAIN;
  if (!words.includes('--test')) return undefined;
  return surroundings.readsGlobs(words.find((word) => nameOf(word) === 'node') ?? 'node') ? { spell: asGlob } : PLAIN;
}

/** `files` are absolute. `misread` is one of them that may not reach the runner as it is meant. */
export function commandFor(
  command: readonly string[],
  { files, areGuesses }: { files: readonly string[]; areGuesses?: boolean },
  surroundings: Surroundings,
): { words: string[]; misread?: string } {
  const spelling = spellingOf(command, surroundings);
  const { flags = [], mayBeEmpty, spell } = spelling ?? PLAIN;
  const added = [...flags, ...(areGuesses && mayBeEmpty ? [mayBeEmpty] : []), ...files.map(spell)];
  const needsDashes = nameOf(command[0]) === 'npm' && !command.includes('--');
  // Playwright's `--project` takes all the words after it.
  const test = command.findIndex((word, at) => word === 'test' && nameOf(command[at - 1] ?? '') === 'playwright');
  const words = command.toSpliced(
    test < 0 || needsDashes ? command.length : test + 1,
    0,
    ...(needsDashes ? ['--'] : []),
    ...added,
  );
  // npm leaves a word without spaces or parentheses unquoted, whatever brackets it has.
  const isMisread = (file: string): boolean =>
    spelling
      ? MANAGERS.test(nameOf(command[0])) &&
        /^[^\s()\\$*?]*\[[^\s()\\$*?]*$/.test(spell(file)) &&
        surroundings.expands(spell(file))
      : /[[\](){}*?+^$|]/.test(asPath(file));
  return { words, misread: files.find(isMisread) };
}

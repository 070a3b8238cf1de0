/**
 * Command lines reach reports that are shared, and any word of one may be a secret. So only words that are known to
 * be harmless are shown:
 *
 *     node a.js --token=abc --user me https://me:pw@host   becomes   node a.js --token=… --user …
 *
 * This file runs on any Node.js, and so imports nothing.
 */

const HIDDEN = '…';
const MOST_CHARACTERS = 200;

const PROGRAMS = 'node|nodejs|deno|bunx?|npm|npx|pnpm|yarn|turbo|nx|lerna|env|sh|bash|make|dascov|c8|nyc';
const RUNNERS = 'vitest|jest|mocha|ava|tape?|playwright|tsx|ts-node|tsc|vite';
const SUBCOMMANDS = 'run|run-script|run-many|exec|workspaces?|report|build|start|test';
const KNOWN_WORD = new RegExp(`^(?:${PROGRAMS}|${RUNNERS}|${SUBCOMMANDS}|--?|&&|\\|\\|?|;|/c)$`);

/** It has no room for the `=` of a variable, nor for the `:` of a URL. */
const PLAIN_PATH = /^(?:[A-Za-z]:(?=[\\/]))?[\p{L}\p{M}\d_@~*./\\-]+$/u;
const SCRIPT_OR_COVERAGE_FILE = /\.(?:[cm]?[jt]sx?|sh|json|lcov|info|xml|dascov)$/;
const LONG_OPTION = /^--[a-z][a-zA-Z.-]*(?==|$)/;
const SHORT_OPTION = /^-[A-Za-z]/;
const SCRIPT_NAME = /^[a-z][\w:-]*$/;
const SHELL_WORD = /(?:[^\s"'\\]|\\.|"(?:[^"\\]|\\.)*"|'[^']*')+/g;

/** `before` are the words that precede it. */
function shownWord(word: string, before: string): string {
  if (KNOWN_WORD.test(word)) return word;
  const option = LONG_OPTION.exec(word) || SHORT_OPTION.exec(word);
  if (option) return option[0] === word ? word : option[0] + (word[1] === '-' ? '=' : '') + HIDDEN;
  if (PLAIN_PATH.test(word) && (before === '' || SCRIPT_OR_COVERAGE_FILE.test(word))) return word;
  if (SCRIPT_NAME.test(word) && /(?:^| )(?:npm|pnpm|yarn|bun|turbo) run$/.test(before)) return word;
  if (/(?:^|[ /])(?:ba|da|z)?sh -[a-z]*c$/.test(before)) return `'${shownWords(word.match(SHELL_WORD) || [])}'`;
  // The name of a folder may have spaces or other signs in it.
  const name = word.slice(Math.max(word.lastIndexOf('/'), word.lastIndexOf('\\')) + 1);
  const isAbsolute = /^(?:\/|[A-Za-z]:[\\/])/.test(word);
  const isNamed = PLAIN_PATH.test(name) && (before === '' || SCRIPT_OR_COVERAGE_FILE.test(name));
  return isAbsolute && isNamed ? `${HIDDEN}/${name}` : HIDDEN;
}

function shownWords(words: readonly string[]): string {
  let [text, before, last] = ['', '', ''];
  for (let at = 0; at < words.length && text.length <= MOST_CHARACTERS; at++) {
    const shown = shownWord(words[at], before);
    if (shown !== HIDDEN || last !== HIDDEN) text += text ? ` ${shown}` : shown;
    before = at === 0 ? words[at] || HIDDEN : `${words[at - 1]} ${words[at]}`;
    last = shown;
  }
  return text;
}

/** A command line as one line of text, with `…` for all that might be a secret. */
export function shownCommand(words: readonly string[]): string {
  const text = shownWords(words);
  return text.length > MOST_CHARACTERS ? text.slice(0, MOST_CHARACTERS) + HIDDEN : text;
}

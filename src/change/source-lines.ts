/** Tells comments from code, and where a statement starts, in languages that dascov does not parse. Prism finds their tokens. */
import { createRequire } from 'node:module';
import type { Token } from 'prismjs';
import type { SourceLines } from './types.ts';

const LANGUAGES: Record<string, RegExp> = {
  python: /\.py$/,
  go: /\.go$/,
  java: /\.java$/,
  kotlin: /\.kts?$/,
  scala: /\.scala$/,
  csharp: /\.cs$/,
  cpp: /\.(?:c|cc|cpp|cxx|h|hh|hpp)$/,
  rust: /\.rs$/,
  swift: /\.swift$/,
  dart: /\.dart$/,
  php: /\.php$/,
  ruby: /\.rb$/,
};
/** Prism's expressions can take long on a generated file. */
const MOST_CHARACTERS = 2 ** 20;

const ENDS_OPEN = /(?:[-+*/%&|^=?.\\]|\b(?:and|or))$/;
const IS_POSTFIX = /(?:\+\+|--|[\w>)\]]\?|\.\*)$/;
const STARTS_OPEN = /^(?:\.(?!\.\.)|\?[.:\s]|:\s|&&|\|\||->|[-+*/%|]\s)/;
/** What stands before a `{` that opens a value and not a block. In Go, `T{` has no space. */
const BEFORE_VALUE = /(?:[^=!<>]=|[(,[\]]|\breturn)\s*$|[\w>}]$/;

/** The text with comments blanked, and with a `_` for each character of a string and a `\` at each of its line ends. */
function masked(text: string, language: string): string {
  const Prism: typeof import('prismjs') = createRequire(import.meta.url)('#packages/prism.cjs');
  const textOf = (token: Token['content']): string =>
    typeof token === 'string' ? token : Array.isArray(token) ? token.map(textOf).join('') : textOf(token.content);
  const mask = (token: string | Token): string => {
    const own = textOf(token);
    const kind = typeof token === 'string' ? '' : `${token.type} ${token.alias}`;
    if (/comment/.test(kind)) return own.replace(/[^\n]/g, ' ');
    return /string|char|regex/.test(kind) ? own.replace(/[^\n]/g, '_').replaceAll('\n', '\\\n') : own;
  };
  return Prism.tokenize(text, Prism.languages[language]).map(mask).join('');
}

/** For each line, the line on which its statement starts. Lines count from 0. */
function startsOf(lines: readonly string[], language: string): number[] {
  /** The open brackets: where the statement around each started, and whether it holds statements of its own. */
  const open: { start: number; isBlock: boolean }[] = [];
  let [start, previous] = [0, ''];
  return lines.map((line, number) => {
    const code = line.trim();
    if (code === '') return number;
    const isInside = open.at(-1)?.isBlock === false;
    const goesOn =
      language === 'python'
        ? previous.endsWith('\\')
        : (ENDS_OPEN.test(previous) && !IS_POSTFIX.test(previous)) || STARTS_OPEN.test(code);
    if (!isInside && !goesOn) start = number;
    const own = /^\}\s*[,)]/.test(code) && !isInside ? (open.at(-1)?.start ?? start) : start;
    for (const { 0: bracket, index } of code.matchAll(/[()[\]{}]/g)) {
      if (!'([{'.includes(bracket)) start = open.pop()?.start ?? start;
      else
        open.push({
          start,
          isBlock: bracket === '{' && !opensValue(code.slice(Math.max(index - 40, 0), index), language, open),
        });
    }
    previous = code;
    return own;
  });
}

function opensValue(before: string, language: string, open: readonly { isBlock: boolean }[]): boolean {
  if (language === 'python') return true;
  if (language === 'go' && open.at(-1)?.isBlock === false && /(?:^|: )$/.test(before)) return true;
  // These write a lambda as a bare block.
  if (/^(?:kotlin|scala|swift|rust)$/.test(language)) return false;
  return BEFORE_VALUE.test(before) && (language === 'go' ? !/\] $/.test(before) : !/[\w>}]$/.test(before));
}

/** Returns nothing for another language. */
export function lexedLines(path: string, text: string): SourceLines | undefined {
  const language = Object.keys(LANGUAGES).find((name) => LANGUAGES[name].test(path));
  if (!language || text.length > MOST_CHARACTERS) return undefined;
  const lines = masked(text.replace(/\r\n?/g, '\n'), language).split('\n');
  const starts = startsOf(lines, language);
  return {
    isBlank: (line) => lines[line - 1]?.trim() === '',
    statementStart: (line) => (starts[line - 1] < line - 1 ? starts[line - 1] + 1 : undefined),
  };
}

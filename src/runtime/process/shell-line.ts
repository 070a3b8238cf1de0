/** Finds the commands in a shell's line. What is quoted is an argument, and so is never taken for a command. */

export interface LineCommand {
  /** Where in the line the program's word starts. */
  start: number;
  /** The program and its arguments, without quotes. */
  words: string[];
}

/** A comment, the start of a here-document, what ends a command, or a word. */
const POSIX_TOKEN =
  /#.*|<<|=?[;&|()\n]|(?:[<>][&|]|'[^']*'|"(?:\\[\s\S]|[^"\\])*"|`[^`]*`|\$\{[^}]*\}|\\[\s\S]|(?!=\(|<<)[^\s;&|()'"\\])+/g;
const CMD_TOKEN = /[&|()\n]|(?:"[^"]*"|\^.|[^\s&|()"^])+/g;
/** Words that stand before the program: variables, keywords, and commands that only start another. */
export const BEFORE_PROGRAM =
  /^(?:\w+=.*|[!{]|if|then|elif|else|while|until|do|exec|time|nice|nohup|timeout|\d+s?|@?call)$/s;

export function commandsOf(line: string, shell: 'sh' | 'cmd'): LineCommand[] {
  const commands: LineCommand[] = [];
  let current: LineCommand | undefined;
  for (const { 0: token, index } of line.matchAll(shell === 'sh' ? POSIX_TOKEN : CMD_TOKEN)) {
    // What follows a here-document's or an array's start may be data.
    if (token === '<<' || token === '=(') break;
    const word = token.replace(shell === 'sh' ? /["']/g : /["^]/g, '');
    // What follows `$(…)` belongs to the command around it.
    if (token === ')' && shell === 'sh') current = { start: index, words: [] };
    else if (/^=?[;&|()\n]$/.test(token)) current = undefined;
    else if (current) current.words.push(word);
    else if (token[0] !== '#' && !BEFORE_PROGRAM.test(token)) {
      current = { start: index, words: [word] };
      commands.push(current);
    }
  }
  return commands;
}

export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** The words before an `echo`, as those after it are only printed. */
export function beforePrinting(words: readonly string[]): readonly string[] {
  const at = words.findIndex((word) => /(?:^|[/@])(?:echo|printf)$/i.test(word));
  return at < 0 ? words : words.slice(0, at);
}

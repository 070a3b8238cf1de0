/** Wrong usage or unusable input. Its message names the cause and is shown without a stack trace. */
export class InputError extends Error {
  override name = 'InputError';
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what is being replaced
const CONTROLS = /[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

/**
 * The first character of what a CI server takes for a command. `##[`, `##vso[` and `##teamcity[` count anywhere in a
 * line, and GitHub's `::` after white space or characters without width.
 */
const COMMANDS =
  /#(?=#\w*\[)|:(?<=^[\s\xad\u180e\u200b-\u200f\u2060-\u2064]*:)(?=[\xad\u180e\u200b-\u200f\u2060-\u2064\ufeff]*:)/g;

function spelledOut(character: string): string {
  const code = character.charCodeAt(0).toString(16);
  return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, '0')}`;
}

/** Spells out the characters that would steer a terminal or break a line. For names in a file of data. */
export function withoutControls(text: string): string {
  return text.replace(CONTROLS, spelledOut);
}

/** Text that can stand anywhere in a line of a terminal or a CI log, and stays text there. */
export function printable(text: string): string {
  return withoutControls(text).replace(COMMANDS, spelledOut);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : noun.endsWith('ch') ? 'es' : 's'}`;
}

export function capitalized(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

/** `a, b, c and 4 more` */
export function listSome(items: readonly string[], most = 5): string {
  const shown = items.slice(0, most).join(', ');
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

export function errorCode(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** The cause of a failed system call, without its code and arguments: `permission denied`. */
export function reasonOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

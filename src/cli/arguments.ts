import { parseArgs } from 'node:util';
import { InputError } from '../basics/messages.ts';
import { findOption, flagOf, kebabCase, OPTION_LIST, type Values } from './options.ts';
import { didYouMean, parseValue } from './values.ts';

export interface Arguments {
  values: Values;
  /** The arguments that are no options, as far as they are dascov's. */
  words: string[];
  /** The rest, as typed. */
  program: string[];
}

/** Splits the arguments into dascov's own and the program's, which start with the word after the first `ownWords`. */
export function parseArguments(typed: readonly string[], ownWords: number): Arguments {
  const args = typed[0] === '--' ? typed.slice(1) : [...typed];
  const options = Object.fromEntries(
    OPTION_LIST.map(([name, { type, alias }]) => [
      name,
      { type: type === 'flag' ? 'boolean' : 'string', ...(alias && { short: alias }) } as const,
    ]),
  );
  const values: Record<string, unknown> = {};
  const words: string[] = [];
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'option') setOption(values, token);
    if (token.kind !== 'positional') continue;
    if (words.length === ownWords) return { values, words, program: args.slice(token.index) };
    words.push(token.value);
  }
  return { values, words, program: [] };
}

function setOption(
  values: Record<string, unknown>,
  token: { name: string; rawName: string; value?: string; inlineValue?: boolean },
): void {
  const { rawName, inlineValue } = token;
  const name = token.name.replace(/^no-/, '');
  const isNegated = name !== token.name;
  const option = findOption(name);
  if (!option || (isNegated && option.type !== 'flag')) {
    const flags = OPTION_LIST.map((entry) => flagOf(...entry));
    throw new InputError(`unknown option ${rawName}. ${didYouMean(kebabCase(rawName), flags, 'See dascov --help')}`);
  }
  if (option.type === 'flag') {
    if (token.value !== undefined && !/^(?:true|false)$/.test(token.value))
      throw new InputError(`${rawName} takes no value`);
    values[name] = (token.value !== 'false') !== isNegated;
    return;
  }
  if (token.value === undefined || (!inlineValue && token.value.startsWith('--'))) {
    throw new InputError(`${rawName} needs a value: ${rawName} <${option.value}>`);
  }
  // Node's parser keeps the sign of `-r=lcov`.
  const text = inlineValue && !rawName.startsWith('--') ? token.value.replace(/^=/, '') : token.value;
  const value = parseValue(rawName, option, text);
  values[name] = option.type === 'list' ? [...((values[name] ?? []) as string[]), value] : value;
}

import { parseArgs } from 'node:util';
import { InputError } from '../basics/messages.ts';
import { findOption, flagOf, kebabCase, OPTION_LIST, type Values } from './options.ts';
import { didYouMean, parseValue } from './values.ts';

export type Form =
  | { kind: 'script'; output: string; script: string; args: string[] }
  | { kind: 'tracefile'; inputs: string[] }
  | { kind: 'run'; command: string[] }
  | { kind: 'report'; inputs: string[] }
  | { kind: 'completion' }
  | { kind: 'none' };

export const COMMANDS = ['run', 'report', 'completion'];

/** Splits the arguments into dascov's own and the program's, which stay as typed. */
export function parseArguments(typed: readonly string[]): { form: Form; values: Values } {
  const args = typed[0] === '--' ? typed.slice(1) : [...typed];
  const options = Object.fromEntries(
    OPTION_LIST.map(([name, { type, alias }]) => [
      name,
      { type: type === 'flag' ? 'boolean' : 'string', ...(alias && { short: alias }) } as const,
    ]),
  );
  const values: Record<string, unknown> = {};
  const words: string[] = [];
  let program: string[] = [];
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'option') setOption(values, token);
    if (token.kind !== 'positional') continue;
    if (words.length === 1 && words[0] !== 'report') {
      program = args.slice(token.index);
      break;
    }
    words.push(token.value);
  }
  return { form: formOf(words, program), values };
}

function formOf([first, ...inputs]: string[], program: string[]): Form {
  if (first === undefined) return { kind: 'none' };
  if (first === 'completion' && program.length === 0) return { kind: 'completion' };
  if (first === 'run') return { kind: 'run', command: program };
  if (first === 'report') return { kind: 'report', inputs };
  const [script, ...args] = program;
  return script === undefined
    ? { kind: 'tracefile', inputs: [first] }
    : { kind: 'script', output: first, script, args };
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

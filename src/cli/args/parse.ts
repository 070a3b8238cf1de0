import { existsSync, statSync } from 'node:fs';
import { InputError } from '../../basics/messages.ts';
import { isNamedLikeSource } from '../../formats/identify.ts';
import { PEER_OPTIONS, usualName } from '../../settings/nyc/options.ts';
import { didYouMean, parseValue } from '../../settings/option-values.ts';
import { findOption, flagOf, kebabCase, OPTION_LIST, type Option, type Values } from '../../settings/options.ts';
import { isRunnable, localProgram } from './programs.ts';

export interface Arguments {
  values: Values;
  /** The arguments that are no options, as far as they are dascov's. */
  words: string[];
  /** The rest, as typed. */
  program: string[];
}

/** An option as it was typed, with the value that is joined to it. */
interface Typed {
  raw: string;
  value?: string;
}

type Kind = Pick<Option, 'type' | 'choices' | 'value'>;

const TRUTH = /^(?:true|false)$/;

/** Splits the arguments into dascov's own and the program's, which start with the word after the first `ownWords`. */
export function parseArguments(typed: readonly string[], ownWords: number): Arguments {
  const rest = typed[0] === '--' ? typed.slice(1) : [...typed];
  const values: Values = {};
  const words: string[] = [];
  let takesOptions = true;
  while (rest.length > 0) {
    const isOption = takesOptions && /^-./.test(rest[0]);
    if (!isOption && words.length === ownWords) break;
    const [arg] = rest.splice(0, 1);
    if (!isOption) words.push(arg);
    else if (arg === '--') takesOptions = false;
    else {
      const options = optionsIn(arg);
      for (const option of options) setOption(values, option, option === options.at(-1) ? rest : [], words);
    }
  }
  return { values, words, program: rest };
}

/** `-sr=lcov` and `-srlcov` are `-s` and `-r lcov`. */
function optionsIn(arg: string): Typed[] {
  if (arg.startsWith('--')) {
    const [raw, value] = arg.split(/=(.*)/s);
    return [{ raw, value }];
  }
  const [raw, tail] = [arg.slice(0, 2), arg.slice(2)];
  if (tail === '') return [{ raw }];
  const takesValue = tail[0] === '=' || (kindOf(nameOf(raw[1]))?.type ?? 'flag') !== 'flag';
  return takesValue ? [{ raw, value: tail.replace(/^=/, '') }] : [{ raw }, ...optionsIn(`-${tail}`)];
}

function nameOf(spelled: string): string {
  return OPTION_LIST.find(([, { alias }]) => alias === spelled)?.[0] ?? usualName(spelled);
}

function kindOf(name: string): Kind | undefined {
  if (name === 'a') return { type: 'flag' };
  if (name.startsWith('watermarks.')) return { type: 'list', value: 'low,high' };
  return findOption(name) ?? PEER_OPTIONS.get(name.replace(/(?<=^reporter-options)\..*/, ''));
}

/** Takes the option's value from `rest`, if that is where it is. */
function setOption(values: Values, { raw, value: joined }: Typed, rest: string[], words: string[]): void {
  const [, negation, spelled] = /^--?(no-)?(.*)$/s.exec(raw) ?? [];
  let name = nameOf(spelled);
  if (name === 'c') name = namesSettings(joined ?? rest[0] ?? '') ? 'config' : 'cache';
  if (name === 'cwd') name = 'root';
  const kind = kindOf(name);
  if (!kind || (negation && kind.type !== 'flag')) {
    const flags = OPTION_LIST.map((entry) => flagOf(...entry));
    throw new InputError(`unknown option ${raw}. ${didYouMean(kebabCase(raw), flags, 'See dascov --help')}`);
  }
  if (!findOption(name)) values.peer ??= {};
  const target: Record<string, unknown> = findOption(name) ? values : (values.peer ?? {});
  if (kind.type === 'flag') {
    const truth = joined ?? (!negation && startsWithTruth(rest, words) ? rest.shift() : 'true');
    if (!TRUTH.test(truth ?? '')) throw new InputError(`${raw} takes no value`);
    target[name] = (truth === 'true') !== !!negation;
    return;
  }
  const text = joined ?? (rest[0]?.startsWith('--') ? undefined : rest.shift());
  if (text === undefined) throw new InputError(`${raw} needs a value: ${raw} <${kind.value ?? 'value'}>`);
  const value = parseValue(raw, kind, text);
  if (kind.type === 'list') target[name] = [...((target[name] ?? []) as string[]), value];
  else target[name.replace(/\..*/, '')] = value;
}

/** Whether a flag is followed by its value, and not by a program or tracefile that is called "true" or "false". */
function startsWithTruth([word = '', next]: string[], words: string[]): boolean {
  if (!TRUTH.test(word)) return false;
  if (words[0] === 'run') return next !== undefined;
  if (words.length > 0 || next === undefined || next.startsWith('-')) return !existsSync(word);
  const isScript = isNamedLikeSource(next) || (next.includes('/') && existsSync(`${next}.js`));
  return !isScript || isRunnable(next) || !!localProgram(next);
}

/** `-c` is c8's `--config` before a file, and else nyc's `--cache`. */
function namesSettings(word: string): boolean {
  if (/(?:\.json|\.ya?ml|(?:^|[/\\])\.\w+rc)$/.test(word)) return true;
  return !!statSync(word, { throwIfNoEntry: false })?.isFile() && !isRunnable(word) && !localProgram(word);
}

/**
 * Splits a command line. Where dascov's options end depends on the files at hand, and nyc and c8 have many spellings,
 * so each option is first given one spelling. yargs' parser then makes the values.
 */
import { existsSync, statSync } from 'node:fs';
import parse from 'yargs-parser';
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

type Kind = Pick<Option, 'type' | 'choices' | 'value'>;

const TRUTH = /^(?:true|false)$/;
const CONFIGURATION = {
  'camel-case-expansion': false,
  'dot-notation': false,
  'greedy-arrays': false,
  'nargs-eats-options': true,
  'parse-numbers': false,
};

/** The program starts with the word after the first `ownWords`, or after a `--` that follows a word. */
export function parseArguments(typed: readonly string[], ownWords: number): Arguments {
  const rest = typed[0] === '--' ? typed.slice(1) : [...typed];
  const words: string[] = [];
  const spelled: string[] = [];
  const used = new Map<string, Kind & { raw: string }>();
  while (rest.length > 0) {
    const isOption = /^-./.test(rest[0]);
    if (!isOption && words.length === ownWords) break;
    const [arg] = rest.splice(0, 1);
    if (arg === '--') {
      if (words.length === 0) words.push(...rest.splice(0, Math.min(ownWords, 1)));
      break;
    }
    if (!isOption) words.push(arg);
    for (const [raw, joined, isLast] of isOption ? optionsIn(arg) : []) {
      const following = isLast ? rest : [];
      const { name, kind, negation } = optionCalled(raw, joined ?? following[0]);
      used.set(name, { ...kind, raw });
      if (kind.type === 'flag') {
        const truth = joined ?? (!negation && startsWithTruth(following, words) ? following.shift() : 'true');
        if (!TRUTH.test(truth ?? '')) throw new InputError(`${raw} takes no value`);
        spelled.push(`--${(truth === 'true') === !negation ? '' : 'no-'}${name}`);
      } else {
        const text = joined ?? (following[0]?.startsWith('--') ? undefined : following.shift());
        if (text === undefined) throw new InputError(`${raw} needs a value: ${raw} <${kind.value ?? 'value'}>`);
        spelled.push(`--${name}`, text);
      }
    }
  }
  return { values: valuesOf(spelled, used), words, program: rest };
}

function valuesOf(spelled: string[], used: Map<string, Kind & { raw: string }>): Values {
  if (used.size === 0) return {};
  const names = [...used.keys()];
  const boolean = names.filter((name) => used.get(name)?.type === 'flag');
  const narg = Object.fromEntries(names.flatMap((name) => (boolean.includes(name) ? [] : [[name, 1]])));
  const parsed = parse(spelled, { boolean, narg, configuration: CONFIGURATION });
  const values: Values = {};
  for (const [name, kind] of used) {
    const all = [parsed[name]]
      .flat()
      .map((value) => (kind.type === 'flag' ? value : parseValue(kind.raw, kind, value)));
    if (!findOption(name)) values.peer ??= {};
    const target: Record<string, unknown> = findOption(name) ? values : (values.peer ?? {});
    if (kind.type === 'list') target[name] = all;
    else target[name.replace(/\..*/, '')] = all.at(-1);
  }
  return values;
}

/** `-sr=lcov` and `-srlcov` are `-s` and `-r lcov`. Only the last option of a word can take the next word. */
function optionsIn(arg: string): [raw: string, joined: string | undefined, isLast: boolean][] {
  const [raw, tail] = arg.startsWith('--') ? arg.split(/(=.*)/s) : [arg.slice(0, 2), arg.slice(2)];
  if (!tail) return [[raw, undefined, true]];
  const takesValue = tail[0] === '=' || (kindOf(nameOf(raw[1]))?.type ?? 'flag') !== 'flag';
  return takesValue ? [[raw, tail.replace(/^=/, ''), true]] : [[raw, undefined, false], ...optionsIn(`-${tail}`)];
}

function nameOf(spelled: string): string {
  return (
    OPTION_LIST.find(([, { alias }]) => alias === spelled)?.[0] ?? (spelled === 'cwd' ? 'root' : usualName(spelled))
  );
}

function kindOf(name: string): Kind | undefined {
  if (name === 'a') return { type: 'flag' };
  if (name.startsWith('watermarks.')) return { type: 'list', value: 'low,high' };
  return findOption(name) ?? PEER_OPTIONS.get(name.replace(/(?<=^reporter-options)\..*/, ''));
}

function optionCalled(raw: string, next = ''): { name: string; kind: Kind; negation?: string } {
  const [, negation, spelled] = /^--?(no-)?(.*)$/s.exec(raw) ?? [];
  const name = spelled !== 'c' ? nameOf(spelled) : namesSettings(next) ? 'config' : 'cache';
  const kind = kindOf(name);
  if (kind && (!negation || kind.type === 'flag')) return { name, kind, negation };
  const flags = OPTION_LIST.map((entry) => flagOf(...entry));
  throw new InputError(`unknown option ${raw}. ${didYouMean(kebabCase(raw), flags, 'See dascov help')}`);
}

/** Whether a flag is followed by its value, and not by a program or coverage file that is called "true" or "false". */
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

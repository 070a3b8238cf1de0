import { createRequire } from 'node:module';
import { InputError } from '../basics/messages.ts';
import type { Option } from './options.ts';

/** Checks one value of an option that is not a flag. `where` names the option in the message. */
export function parseValue(
  where: string,
  { type, choices }: Pick<Option, 'type' | 'choices'>,
  text: string,
): string | number {
  const refuse = (expected: string): never => {
    throw new InputError(`${where} takes ${expected}, not "${text}"`);
  };
  if (type === 'threshold' && /^-\d{1,15}$/.test(text)) return Number(text) === 0 ? '100' : String(Number(text));
  if (type === 'percent' || type === 'threshold') {
    const [, whole, fraction = ''] = /^(\d*)(?:\.(\d+))?%?$/.exec(text) ?? [];
    const inRange = Number(whole) < 100 || (Number(whole) === 100 && !/[1-9]/.test(fraction));
    if (!(whole || fraction) || !inRange)
      refuse(`a percentage from 0 to 100${type === 'threshold' ? ', or a whole number of misses such as -10' : ''}`);
    return `${Number(whole)}${fraction && `.${fraction}`}`;
  }
  if (type === 'count') return /^\d+$/.test(text) ? Number(text) : refuse('a whole number');
  if (choices && !choices.includes(text)) refuse(`one of ${choices.join(', ')}`);
  if (text === '') throw new InputError(`${where} needs a value, and was given an empty one`);
  return text;
}

/** The candidate that a word is most likely a slip for. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const ranked = candidates
    .map((candidate) => ({
      candidate,
      slips: word.length > 3 && candidate.startsWith(word) ? 1 : distance(word, candidate),
    }))
    .sort((a, b) => a.slips - b.slips);
  return ranked[0]?.slips <= Math.max(2, word.length / 3) ? ranked[0].candidate : undefined;
}

export function didYouMean(word: string, candidates: readonly string[], otherwise: string): string {
  const guess = nearest(word, candidates);
  return guess ? `Did you mean ${guess}?` : otherwise;
}

function distance(a: string, b: string): number {
  const levenshtein: typeof import('fastest-levenshtein') = createRequire(import.meta.url)('fastest-levenshtein');
  return levenshtein.distance(a, b);
}

/** Checks a value from a settings file. */
export function settingValue(where: string, option: Option, value: unknown): unknown {
  const { type } = option;
  const expected = {
    flag: 'true or false',
    text: 'text',
    list: 'a list of texts',
    percent: 'a number',
    threshold: 'a number',
    count: 'a number',
  }[type];
  const parse = (item: unknown): unknown => {
    if (type === 'flag' && typeof item === 'boolean') return item;
    if (type !== 'flag' && typeof item === 'string') return parseValue(where, option, item);
    if (expected === 'a number' && typeof item === 'number')
      return parseValue(where, option, Object.is(item, -0) && type === 'threshold' ? '-0' : String(item));
    throw new InputError(`${where} takes ${expected}, not ${JSON.stringify(value)}`);
  };
  return type === 'list' ? [value].flat().map(parse) : parse(value);
}

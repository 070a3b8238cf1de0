/** What a source map says about the nodes of compiled code, for one original. */

import type { Node } from 'oxc-parser';
import { countUpTo } from '../basics/search.ts';
import { skipTrivia } from '../instrument/syntax/positions.ts';
import type { Tree } from './generated.ts';
import type { Mappings } from './mappings.ts';
import type { Step } from './runs.ts';

export type Range = Pick<Node, 'start' | 'end'>;

const WORDS = new Set(
  'Identifier Literal ThisExpression ReturnStatement ThrowStatement BreakStatement ContinueStatement'.split(' '),
);

/** Offsets in generated code, and the offset in the original that each came from. */
interface Origins {
  places: Int32Array;
  origins: Int32Array;
}

/** For each offset of generated code, its origin plus one. It is cleared after each original, as a bundle has many. */
const scratch = new WeakMap<Tree, Int32Array>();

function tokensOf(mappings: Mappings, original: Tree, generated: Tree): Origins {
  const [from, to] = [original.text, generated.text];
  const byPlace = scratch.get(generated) ?? new Int32Array(to.length + 1);
  scratch.set(generated, byPlace);
  const found: number[] = [];
  // A later mapping of the same token is nearer to it, and wins.
  const set = (place: number, origin: number): void => {
    if (byPlace[place] === 0) found.push(place);
    byPlace[place] = origin + 1;
  };
  mappings.each((line, column, generatedLine, generatedColumn, reach) => {
    const written = original.offset(line, column);
    const made = generated.offset(generatedLine, generatedColumn);
    if (written === undefined || made === undefined || to[made] === '\n' || to[made] === '\r') return;
    const origin = firstToken(from, written);
    const start = skipTrivia(to, made);
    for (let at = start; ; at = skipTrivia(to, at + 1)) {
      set(at, origin);
      if (to[at] !== '(') break;
    }
    // webpack maps a stretch of text that it has copied by its start alone.
    const shift = skipTrivia(from, written) - start;
    for (let at = start, end = Math.min(made + reach, to.length); at < end; at++) {
      const code = to.charCodeAt(at);
      if (code !== from.charCodeAt(at + shift) || code === 10) break;
      if (generated.firstAt(at)) set(at, firstToken(from, at + shift));
    }
  });
  const places = Int32Array.from(found).sort();
  const origins = places.map((place) => byPlace[place] - 1);
  for (const place of found) byPlace[place] = 0;
  return { places, origins };
}

function pick({ places, origins }: Origins, indexes: Int32Array): Origins {
  return { places: indexes.map((i) => places[i]), origins: indexes.map((i) => origins[i]) };
}

/** Compilers differ on whether a node starts at its comment, its parenthesis or its first word. */
export function firstToken(text: string, offset: number): number {
  let at = skipTrivia(text, offset);
  while (text[at] === '(') at = skipTrivia(text, at + 1);
  return at;
}

export function isWithin(offset: number | undefined, range: Range | null | undefined): boolean {
  return offset !== undefined && !!range && offset >= range.start && offset < range.end;
}

export class Evidence {
  private readonly generated: Tree;
  /** Every mapped offset, ascending. */
  private readonly tokens: Origins;
  /** The same for names, literals and jumps, whose mappings all compilers agree on. */
  private readonly words: Origins;
  /** Where each word of the original went first, ascending by origin. */
  private readonly went: Origins;

  constructor(mappings: Mappings, original: Tree, generated: Tree) {
    this.generated = generated;
    this.tokens = tokensOf(mappings, original, generated);
    const { places } = this.tokens;
    const isWord = (i: number): boolean => {
      let step = generated.firstAt(places[i]);
      while (step && !WORDS.has(step.node.type)) step = step.alike;
      return !!step;
    };
    this.words = pick(this.tokens, places.map((_, i) => i).filter(isWord));
    // Origin and index in one number, so that sorting needs no comparison function.
    const { origins } = this.words;
    const keys = new Float64Array(origins).map((origin, i) => origin * origins.length + i).sort();
    this.went = pick(
      this.words,
      origins.map((_, i) => keys[i] % origins.length),
    );
  }

  /** The generated nodes that start at a mapping, in their order, with the original token that each came from. */
  *mapped(): Generator<[step: Step, origin: number]> {
    const { places, origins } = this.tokens;
    for (let i = 0; i < places.length; i++)
      for (let step = this.generated.firstAt(places[i]); step; step = step.alike) yield [step, origins[i]];
  }

  /** The origins of the first and the last word of generated code. Empty if it has none. */
  ends({ start, end }: Range): number[] {
    const { places, origins } = this.words;
    const [first, last] = [countUpTo(places, start - 1), countUpTo(places, end - 1) - 1];
    return first > last ? [] : [origins[first], origins[last]];
  }

  hasOrigin(place: number): boolean {
    const { places } = this.tokens;
    return places[countUpTo(places, place) - 1] === place;
  }

  /** Whether generated code has any token of a part of the original. */
  holdsPartOf({ start, end }: Range, part: Range): boolean {
    const { places, origins } = this.tokens;
    for (let i = countUpTo(places, start - 1); places[i] < end; i++) if (isWithin(origins[i], part)) return true;
    return false;
  }

  /** Where the first word of a part of the original went. */
  placeOf(part: Range): number | undefined {
    const index = countUpTo(this.went.origins, part.start - 1);
    return isWithin(this.went.origins[index], part) ? this.went.places[index] : undefined;
  }
}

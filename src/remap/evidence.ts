/** What a source map says about the nodes of compiled code, for one original. */
import type { Node } from 'oxc-parser';
import { countUpTo } from '../basics/search.ts';
import { skipTrivia } from '../instrument/syntax/positions.ts';
import type { Tree } from './generated.ts';
import type { Step } from './runs.ts';

/** Lines count from 1. */
export type Mapping = [originalLine: number, originalColumn: number, generatedLine: number, generatedColumn: number];
export type Range = Pick<Node, 'start' | 'end'>;

const WORD = /^(?:Identifier|Literal|ThisExpression|(?:Return|Throw|Break|Continue)Statement)$/;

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
  /** The generated nodes that start at a mapping, in their order, with the original token that each came from. */
  readonly mapped: [step: Step, origin: number][] = [];
  /** The origin of every mapped offset, ascending. */
  private readonly tokens = { places: [] as number[], origins: [] as number[] };
  /** The same for names, literals and jumps, whose mappings all compilers agree on. */
  private readonly words = { places: [] as number[], origins: [] as number[] };
  /** Where each word of the original went first, ascending by origin. */
  private readonly went: { origins: number[]; places: number[] };

  constructor(mappings: Mapping[], original: Tree, generated: Tree) {
    const origins = new Map<number, number>();
    for (const [index, [line, column, generatedLine, generatedColumn]] of mappings.entries()) {
      const [from, to] = [original.offset(line, column), generated.offset(generatedLine, generatedColumn)];
      if (from === undefined || to === undefined || /[\r\n]/.test(generated.text[to])) continue;
      const origin = firstToken(original.text, from);
      // A later mapping of the same token is nearer to it, and wins.
      for (let at = skipTrivia(generated.text, to); ; at = skipTrivia(generated.text, at + 1)) {
        origins.set(at, origin);
        if (generated.text[at] !== '(') break;
      }
      // webpack maps a stretch of text that it has copied by its start alone.
      const next = mappings[index + 1];
      const end = next?.[2] === generatedLine ? to + next[3] - generatedColumn : generated.text.length;
      const shift = skipTrivia(original.text, from) - skipTrivia(generated.text, to);
      for (let at = skipTrivia(generated.text, to); at < end; at++) {
        if (generated.text[at] !== original.text[at + shift] || generated.text[at] === '\n') break;
        if (generated.startingAt(at).length > 0) origins.set(at, firstToken(original.text, at + shift));
      }
    }
    for (const [place, origin] of [...origins].sort((a, b) => a[0] - b[0])) {
      this.tokens.places.push(place);
      this.tokens.origins.push(origin);
      const steps = generated.startingAt(place);
      for (const step of steps) this.mapped.push([step, origin]);
      if (!steps.some(({ node }) => WORD.test(node.type))) continue;
      this.words.places.push(place);
      this.words.origins.push(origin);
    }
    const order = this.words.origins.map((_, i) => i).sort((a, b) => this.words.origins[a] - this.words.origins[b]);
    this.went = { origins: order.map((i) => this.words.origins[i]), places: order.map((i) => this.words.places[i]) };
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

import type { TokenStream } from 'prismjs';
import { Prism } from './prism.ts';

/** A piece of one line, with the kind of token that it is. */
export interface Piece {
  text: string;
  kind: string;
}

const GRAMMARS: Record<string, string> = {
  ...{
    mjs: 'js',
    cjs: 'js',
    mts: 'ts',
    cts: 'ts',
    vue: 'markup',
    svelte: 'markup',
    h: 'cpp',
    hpp: 'cpp',
    cc: 'cpp',
    cxx: 'cpp',
  },
  ...{ ex: 'elixir', exs: 'elixir', jl: 'julia', rs: 'rust', php: 'clike', scala: 'java', m: 'c' },
};

/** A larger file is coloured a block at a time, as it is scrolled. A token across two blocks may look wrong. */
const WHOLE_FILE_LINES = 8000;
const BLOCK_LINES = 500;
/** Minified code would stall the tokenizer. */
const LONGEST_LINE = 2000;

/** Returns the function from a line's index to its pieces. */
export function highlighter(path: string, lines: string[]): (index: number) => Piece[] {
  const extension = /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? 'js';
  const name = Object.hasOwn(GRAMMARS, extension) ? GRAMMARS[extension] : extension;
  const grammar = Object.hasOwn(Prism.languages, name) && Prism.languages[name];
  const size = lines.length <= WHOLE_FILE_LINES ? WHOLE_FILE_LINES : BLOCK_LINES;
  const blocks: Piece[][][] = [];
  return (index) => {
    if (typeof grammar !== 'object' || lines[index].length > LONGEST_LINE) return [{ text: lines[index], kind: '' }];
    const block = Math.floor(index / size);
    if (!blocks[block]) {
      const text = lines
        .slice(block * size, (block + 1) * size)
        .map((line) => (line.length > LONGEST_LINE ? '' : line));
      blocks[block] = splitLines(Prism.tokenize(text.join('\n'), grammar), '', [[]]);
    }
    return blocks[block][index % size];
  };
}

function splitLines(stream: TokenStream, kind: string, lines: Piece[][]): Piece[][] {
  if (Array.isArray(stream)) for (const item of stream) splitLines(item, kind, lines);
  else if (typeof stream !== 'string')
    splitLines(
      stream.content,
      [stream.type, stream.alias ?? []]
        .flat()
        .map((name) => `t-${name}`)
        .join('.'),
      lines,
    );
  else {
    stream.split('\n').forEach((text, i) => {
      if (i > 0) lines.push([]);
      if (text) lines[lines.length - 1].push({ text, kind });
    });
  }
  return lines;
}

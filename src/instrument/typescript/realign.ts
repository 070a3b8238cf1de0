import { createRequire } from 'node:module';
import { Insertions } from '../maps/insertions.ts';
import { parse, walk } from '../syntax/parse.ts';
import { countUpTo, Positions } from '../syntax/positions.ts';

interface Anchor {
  at: number;
  line: number;
  column: number;
}

/** A line break after one of these words would change the program. */
const NO_BREAK_AFTER = /(?:^|[^\w$.])(?:async|yield|using|break|continue|accessor|return|throw)[ \0]*$/;

/**
 * Moves a compiler's output back to the lines that it came from, so that stack traces are right without
 * source maps, which the measured program would notice. Also says whether syntax that Node.js lacks is left.
 */
export function realign(code: string, mappings: string): { code: string; hasDecorators: boolean } {
  const { program, comments } = parse(code, 'compiled.js');
  const nodeStarts = new Set<number>();
  /** Where the value of each `return` and `throw` starts and ends. */
  const results = new Map<number, number>();
  const templates = new Map<number, number>();
  let hasDecorators = false;
  walk(program, ({ node }) => {
    if (node.type === 'TemplateElement') templates.set(node.start, node.end);
    else nodeStarts.add(node.start);
    if ((node.type === 'ReturnStatement' || node.type === 'ThrowStatement') && node.argument) {
      results.set(node.argument.start, node.argument.end);
    }
    hasDecorators ||= node.type === 'Decorator' || node.type === 'AccessorProperty';
    return true;
  });

  const flat = flatten(code, program.hashbang ? [program.hashbang, ...comments] : comments, templates);
  const anchors = inOrder(anchorsOf(code, mappings).filter(({ at }) => nodeStarts.has(at)));
  const keptBreaks = new Positions(flat);
  const insertions = new Insertions();
  let added = 0;
  for (const { at, line, column } of anchors) {
    const missing = line - keptBreaks.line(at) - added;
    const end = results.get(at);
    if (missing <= 0 || (end === undefined && NO_BREAK_AFTER.test(flat.slice(Math.max(0, at - 40), at)))) continue;
    if (end !== undefined) insertions.close(end, ')');
    insertions.open(at, `${end === undefined ? '' : '('}${'\n'.repeat(missing)}${' '.repeat(column)}`);
    added += missing;
  }
  return { code: insertions.apply(flat).code.replaceAll(GAP, ''), hasDecorators };
}

/** Stands for white space that `flatten` took out, until offsets no longer matter. No printer leaves one bare. */
const GAP = '\0';

/** The same length of text, without comments and with line breaks only inside template literals. */
function flatten(code: string, comments: { start: number; end: number }[], templates: Map<number, number>): string {
  const special = [
    ...comments.map(({ start, end }) => ({ start, end, keep: false })),
    ...Array.from(templates, ([start, end]) => ({ start, end, keep: true })),
  ].sort((a, b) => a.start - b.start);
  const join = (text: string): string => text.replace(/\n\s*/g, (space) => ` ${GAP.repeat(space.length - 1)}`);
  let flat = '';
  for (const { start, end, keep } of special) {
    flat += join(code.slice(flat.length, start));
    flat += keep ? code.slice(start, end) : ` ${GAP.repeat(end - start - 1)}`;
  }
  return flat + join(code.slice(flat.length));
}

function anchorsOf(code: string, mappings: string): Anchor[] {
  const { decode }: typeof import('@jridgewell/sourcemap-codec') = createRequire(import.meta.url)(
    '@jridgewell/sourcemap-codec',
  );
  const { lineStarts } = new Positions(code);
  return decode(mappings).flatMap((segments, index) =>
    segments.flatMap((segment) =>
      segment.length === 1 ? [] : { at: lineStarts[index] + segment[0], line: segment[2] + 1, column: segment[3] },
    ),
  );
}

/** The most anchors whose lines never go back. The rest is code that the compiler moved. */
function inOrder(anchors: Anchor[]): Anchor[] {
  const endLines: number[] = [];
  const ends: number[] = [];
  const previous = anchors.map(({ line }, i) => {
    const length = countUpTo(endLines, line);
    endLines[length] = line;
    ends[length] = i;
    return ends[length - 1] ?? -1;
  });
  const kept: Anchor[] = [];
  for (let i = ends.at(-1) ?? -1; i >= 0; i = previous[i]) kept.push(anchors[i]);
  return kept.reverse();
}

import { type Child, h } from './dom.ts';
import type { Piece } from './highlight.ts';
import type { SourceLine } from './source-lines.ts';

export const MOST_COLUMNS = 5000;

const SIGNS = { missed: ['✕', 'missed'], partly: ['◐', 'partly covered'], hit: ['', ''] };
export const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

/** Cuts pieces where a stretch that never ran starts or ends. */
function code(pieces: Piece[], stretches: SourceLine['stretches'] = []): Child[] {
  const nodes: Child[] = [];
  let column = 0;
  let inIndentation = true;
  for (const { text, kind } of pieces) {
    const end = Math.min(column + text.length, MOST_COLUMNS);
    const indentation = inIndentation ? column + text.search(/\S|$/) : 0;
    for (let from = column; from < end; ) {
      const [start, stop] = stretches.find(([, stop]) => stop > from) ?? [Infinity, Infinity];
      const marked = Math.max(start, indentation) <= from;
      const to = Math.min(marked ? stop : Math.max(start, indentation), end);
      const part = text.slice(from - column, to - column);
      nodes.push(marked || kind ? h(`${marked ? 'mark' : 'span'}.${kind}`, {}, part) : part);
      from = to;
    }
    inIndentation &&= text.trim() === '';
    column += text.length;
  }
  return column > MOST_COLUMNS ? [...nodes, h('em.note', {}, column - MOST_COLUMNS, ' more characters')] : nodes;
}

export function sourceRow(href: string, number: number, pieces: Piece[], line: SourceLine = {}): HTMLElement {
  const { count, state, stretches, notes = [], changed, lost } = line;
  // A line in the middle of a statement that never ran.
  const style = state ?? (stretches ? 'missed' : '');
  const [sign, meaning] = SIGNS[state ?? 'hit'];
  return h(
    `div.line.${style}.${changed ? 'changed' : ''}.${lost ? 'lost' : ''}`,
    { 'data-line': number },
    h(
      'span.gutter',
      {},
      h('a.number', { href, tabindex: -1 }, String(number)),
      h('span.change', changed ? { role: 'img', 'aria-label': 'changed' } : {}, changed && '+'),
      h(
        'span.count',
        { title: count === undefined ? undefined : `ran ${count.toLocaleString('en')}×` },
        count !== undefined && `${COMPACT.format(count)}×`,
      ),
      h('span.sign', sign ? { role: 'img', 'aria-label': meaning } : {}, sign),
    ),
    h('code', {}, code(pieces, stretches)),
    [...notes].map((note) => h('em.note', {}, note)),
    lost && h('em.note.was', {}, 'ran before'),
  );
}

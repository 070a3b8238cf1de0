import type { LineRange } from '../../../coverage/lines.ts';
import type { FileEntry } from '../data.ts';
import { bodyOf } from './body.ts';
import { h, panel } from './dom.ts';
import { bar, measureCards, percent, rangeLinks } from './figures.ts';
import { highlighter } from './highlight.ts';
import { type LineTests, lineTests } from './line-tests.ts';
import { fileHref, type View } from './route.ts';
import { VirtualRows } from './rows.ts';
import { missRanges, type SourceLine, sourceLines } from './source-lines.ts';
import { MOST_COLUMNS, sourceRow } from './source-row.ts';
import { MEASURE_NAMES } from './tree.ts';

const LINE_HEIGHT = 21;
const MOST_TICKS = 400;

/** `marked` is the label of a test whose lines are to stand out. */
export async function sourceView(file: FileEntry, hasTests: boolean, marked?: string): Promise<View> {
  const [body, tests] = await Promise.all([bodyOf(file), hasTests ? lineTests(file.path, marked) : undefined]);
  const lines = sourceLines(body);
  const misses = missRanges(lines);
  const aside = !!body.skipsMarkup && h('span.position', {}, 'Markup is not counted: see --measure templates');
  if (body.texts) return withSource(file, body.texts, lines, misses, aside, tests);
  const missed = misses.length > 0 && panel('Missed lines', false, h('p.empty', {}, rangeLinks(undefined, misses)));
  const problem = h('p.problem', { role: 'note' }, h('b', {}, 'The source is not shown. '), body.problem);
  return { element: h('main', {}, problem, h('div.cards', {}, measureCards(file)), missed) };
}

function withSource(
  file: FileEntry,
  texts: string[],
  lines: Map<number, SourceLine>,
  misses: LineRange[],
  aside: HTMLElement | false,
  tests?: LineTests,
): View {
  const { path } = file;
  const hrefTo = (line: number): string => fileHref(path, line, tests?.marked);
  const piecesOf = highlighter(path, texts);
  let current = 0;
  const scroller = h('div.code', { tabindex: 0, role: 'region', 'aria-label': `Source of ${path}` });
  const rows = new VirtualRows(scroller, LINE_HEIGHT, (index) => {
    const row = sourceRow(hrefTo(index + 1), index + 1, piecesOf(index), lines.get(index + 1));
    row.classList.toggle('current', index + 1 === current);
    tests?.decorate(row, index + 1);
    return row;
  });
  const columns = texts.reduce((most, text) => Math.max(most, text.replaceAll('\t', '    ').length), 0);
  rows.content.style.minWidth = `${Math.min(columns, MOST_COLUMNS) + 18}ch`;
  scroller.style.setProperty('--digits', String(String(texts.length).length));
  const position = h('span.position', { role: 'status' });

  function select(line: number): void {
    rows.row(current - 1)?.classList.remove('current');
    current = Math.min(Math.max(line, 0), texts.length);
    if (current > 0) rows.reveal(current - 1);
    rows.row(current - 1)?.classList.add('current');
    tests?.select(current);
    const at = misses.findIndex(([first, last]) => first <= current && current <= last);
    position.textContent =
      at >= 0
        ? `Miss ${at + 1} of ${misses.length}`
        : `${misses.length || 'No'} ${misses.length === 1 ? 'miss' : 'misses'}`;
  }

  /** Goes round at the ends. It replaces the address, so that Back leaves the file in one step. */
  function jump(forward: boolean): void {
    const next = forward
      ? (misses.find(([first]) => first > current) ?? misses[0])
      : (misses.findLast(([first]) => first < current) ?? misses.at(-1));
    if (next) location.replace(hrefTo(next[0]));
  }

  const button = (label: string, key: string, forward: boolean): HTMLElement =>
    h(
      'button',
      {
        onclick: () => jump(forward),
        'aria-label': `${label} miss`,
        'aria-keyshortcuts': key,
        disabled: misses.length === 0 || undefined,
      },
      label,
      h('kbd', {}, key),
    );
  const figures = MEASURE_NAMES.filter((measure) => file[measure]?.[1]).map((measure) =>
    h(
      `span.figure.${measure}`,
      { title: file[measure]?.join(' of ') },
      bar(file[measure]),
      h('span', {}, h('b', {}, percent(file[measure])), ` ${measure}`),
    ),
  );
  const toolbar = h(
    'div.toolbar',
    {},
    h('div.figures', {}, figures, aside),
    h('div.tools', {}, position, button('Previous', 'p', false), button('Next', 'n', true)),
  );

  const headings = h(
    'div.headings',
    { 'aria-hidden': true, style: `--digits:${String(texts.length).length}` },
    h('span.number', {}, 'Line'),
    h('span.change', {}),
    h('span.count', { title: 'How often the line ran' }, 'Hits'),
    tests && h('span.tests', {}, 'Tests'),
    h('span.sign', {}),
    h('span.source-heading', {}, 'Source'),
  );
  const pane = h('div.pane', {}, headings, scroller, ticks(hrefTo, texts.length, misses, lines));
  tests?.listen(scroller);

  return {
    element: h('main.source', {}, toolbar, tests?.banner, tests ? h('div.beside', {}, pane, tests.aside) : pane),
    show(route) {
      if (rows.content.childElementCount === 0) rows.reset(texts.length);
      select((route.view === 'file' && route.line) || 0);
      if (document.activeElement === document.body) scroller.focus({ preventScroll: true });
    },
    onKey(key) {
      if (/^[njpk]$/.test(key)) jump(key === 'n' || key === 'j');
      return /^[njpk]$/.test(key) || !!tests?.onKey(key);
    },
  };
}

/** A strip beside the source that shows where in the file the misses are. */
function ticks(
  hrefTo: (line: number) => string,
  length: number,
  misses: LineRange[],
  lines: Map<number, SourceLine>,
): HTMLElement {
  const byPlace = new Map(misses.toReversed().map((range) => [Math.floor((MOST_TICKS * range[0]) / length), range]));
  const marks = [...byPlace.values()].map(([first, last]) =>
    h(`a.${lines.get(last)?.state}`, {
      href: hrefTo(first),
      tabindex: -1,
      style: `top:${(100 * (first - 1)) / length}%;height:${(100 * (last - first + 1)) / length}%`,
    }),
  );
  return h('div.ticks', { 'aria-hidden': true, style: `max-height:${length * LINE_HEIGHT}px` }, marks);
}

import { capitalized } from '../../../basics/messages.ts';
import type { Measure } from '../../../coverage/model.ts';
import { h, panel } from './dom.ts';
import { bar, percent } from './figures.ts';
import { VirtualRows } from './rows.ts';
import { type Entry, hrefOfEntry, MEASURE_NAMES, missedLines } from './tree.ts';

type Column = 'name' | 'missed' | Measure;
interface Row {
  entry: Entry;
  depth: number;
  label: string;
}

const ROW_HEIGHT = 34;
/** A project of up to this many entries starts with every folder open. */
const SMALL_PROJECT = 80;

/** Outlasts a visit to a file, so that Back finds the table as it was left. */
const state = {
  column: 'missed' as Column,
  descending: true,
  query: '',
  folder: '',
  scrollTop: 0,
  toggled: new Set<Entry>(),
};

function compare(a: Entry, b: Entry): number {
  const { column, descending } = state;
  const byName = a.path.localeCompare(b.path, 'en', { numeric: true });
  const value = (entry: Entry): number => {
    if (column === 'name' || column === 'missed') return missedLines(entry);
    const [hit, found] = entry[column] ?? [0, 0];
    // With nothing to cover, it goes last either way.
    return found ? hit / found : descending ? -1 : 2;
  };
  return (column === 'name' ? byName : value(a) - value(b)) * (descending ? -1 : 1) || byName;
}

function below(entry: Entry): Entry[] {
  return entry.children?.flatMap((child) => [child, ...below(child)]) ?? [];
}

export function fileTable(folder: Entry): { element: HTMLElement; show(): void; search: HTMLElement } {
  if (state.folder !== folder.path) Object.assign(state, { folder: folder.path, query: '', scrollTop: 0 });
  const all = below(folder);
  const measures = MEASURE_NAMES.filter((measure) => folder[measure]);
  const startsOpen = (entry: Entry): boolean => all.length <= SMALL_PROJECT || entry.parent?.children?.length === 1;
  const isOpen = (entry: Entry): boolean => startsOpen(entry) !== state.toggled.has(entry);
  const branchOf = (entry: Entry, depth: number): Row[] =>
    (entry.children ?? [])
      .toSorted(compare)
      .flatMap((child) => [
        { entry: child, depth, label: child.name },
        ...(isOpen(child) ? branchOf(child, depth + 1) : []),
      ]);
  let rows: Row[] = [];

  function refresh(): void {
    const words = state.query.toLowerCase().split(/\s+/).filter(Boolean);
    const matches = ({ path, children }: Entry): boolean =>
      !children && words.every((word) => path.toLowerCase().includes(word));
    rows =
      words.length === 0
        ? branchOf(folder, 0)
        : all
            .filter(matches)
            .sort(compare)
            .map((entry) => ({ entry, depth: 0, label: entry.path.slice(folder.path.length) }));
    status.textContent =
      words.length === 0 ? '' : `${rows.length || 'No'} ${rows.length === 1 ? 'file matches' : 'files match'}`;
    table.setAttribute('aria-rowcount', String(rows.length + 1));
    for (const [column, cell] of headings) {
      cell.setAttribute('aria-sort', column !== state.column ? 'none' : state.descending ? 'descending' : 'ascending');
    }
    list.reset(rows.length);
  }

  function focusRow(index: number, part = 'a'): void {
    list.reveal(index);
    list.row(index)?.querySelector<HTMLElement>(part)?.focus();
  }

  function renderRow(index: number): HTMLElement {
    const { entry, depth, label } = rows[index];
    const toggle = (part: string): void => {
      if (!state.toggled.delete(entry)) state.toggled.add(entry);
      refresh();
      list.row(index)?.querySelector<HTMLElement>(part)?.focus();
    };
    const onkeydown = (event: Event): void => {
      const { key, altKey, metaKey } = event as KeyboardEvent;
      if (altKey || metaKey) return;
      if (key === 'ArrowDown' || key === 'ArrowUp') focusRow(index + (key === 'ArrowDown' ? 1 : -1));
      else if (entry.children && key === (isOpen(entry) ? 'ArrowLeft' : 'ArrowRight')) toggle('a');
      else return;
      event.preventDefault();
    };
    const twisty = entry.children
      ? h('button.twisty', {
          'aria-expanded': isOpen(entry),
          'aria-label': `Contents of ${label}`,
          onclick: () => toggle('button'),
        })
      : h('span.twisty');
    return h(
      `div.row.${entry.children ? 'folder' : ''}`,
      { role: 'row', 'aria-rowindex': index + 2, onkeydown },
      h(
        'span.name',
        { role: 'cell', style: `--depth:${depth}` },
        twisty,
        h('a', { href: hrefOfEntry(entry), title: entry.path }, label),
      ),
      h(`span.missed.${missedLines(entry) ? '' : 'zero'}`, { role: 'cell' }, missedLines(entry)),
      measures.map((measure) =>
        h(
          `span.${measure}`,
          { role: 'cell', title: entry[measure]?.join(' of ') },
          bar(entry[measure]),
          h('span', {}, percent(entry[measure])),
        ),
      ),
    );
  }

  const sortBy = (column: Column): void => {
    Object.assign(state, { column, descending: column === state.column ? !state.descending : column === 'missed' });
    refresh();
  };
  const headings = new Map(
    (['name', 'missed', ...measures] as const).map((column) => [
      column,
      h(
        `span.${column}`,
        { role: 'columnheader' },
        h('button', { onclick: () => sortBy(column) }, capitalized(column)),
      ),
    ]),
  );
  const scroller = h('div.scroller', { role: 'rowgroup', tabindex: -1 });
  const list = new VirtualRows(scroller, ROW_HEIGHT, renderRow);
  const table = h(
    'div.files',
    { role: 'table', 'aria-label': 'Files' },
    h('div.row.head', { role: 'row' }, [...headings.values()]),
    scroller,
  );
  const status = h('p.hint', { role: 'status' });
  const search = h('input', {
    type: 'search',
    placeholder: 'Search files  /',
    'aria-label': 'Search files',
    value: state.query,
  }) as HTMLInputElement;
  search.addEventListener('input', () => {
    state.query = search.value;
    scroller.scrollTop = 0;
    refresh();
  });
  search.addEventListener('keydown', (event) => {
    if (event.key === 'Enter' && rows[0]) location.hash = hrefOfEntry(rows[0].entry);
    if (event.key !== 'ArrowDown') return;
    event.preventDefault();
    focusRow(0);
  });
  scroller.addEventListener('scroll', () => {
    state.scrollTop = scroller.scrollTop;
  });
  const show = (): void => {
    refresh();
    scroller.scrollTop = state.scrollTop;
  };
  return { element: panel('Files', h('div.tools', {}, status, search), table), show, search };
}

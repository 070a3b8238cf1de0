import { formatDifference } from '../../../coverage/percent.ts';
import type { Index, Ratio } from '../data.ts';
import { type Child, h, paged, panel } from './dom.ts';
import { bar, card, percent, rangeLinks, tallyOf, verdictList } from './figures.ts';
import { fileHref, type View } from './route.ts';
import { missedLines } from './tree.ts';

const PAGE_SIZE = 50;

function difference(before: Ratio | undefined, after: Ratio | undefined): string {
  return formatDifference(tallyOf(before), tallyOf(after));
}

function listPanel<T>(
  title: string,
  hint: string,
  items: T[],
  empty: string,
  cells: (item: T) => Child[],
): HTMLElement {
  const content =
    items.length > 0
      ? paged(h('ul.listing'), items, PAGE_SIZE, (item) => h('li', {}, cells(item)))
      : h('p.empty', {}, empty);
  return panel(title, h('p.hint', {}, hint), content);
}

function countCard(title: string, figure: string | number, detail: string): HTMLElement {
  return h('div.card', {}, h('h2', {}, title), h('strong', {}, figure), h('p', {}, detail));
}

export function changeView(index: Index): View {
  const { change, changedBranches, absent = [], baseline } = index;
  const known = new Set(index.files.map(({ path }) => path));
  const fileLink = (path: string, line?: number): HTMLElement =>
    known.has(path) ? h('a.path', { href: fileHref(path, line) }, path) : h('span.path', {}, path);
  const cards = h('div.cards');
  const panels: HTMLElement[] = [];

  if (change) {
    cards.append(card('Changed lines', change.lines));
    const files = change.files.toSorted((a, b) => missedLines(b) - missedLines(a));
    panels.push(
      listPanel(
        'Changed files',
        'With their missed changed lines',
        files,
        'No measured file has changed.',
        ({ path, lines, first, missed }) => [
          fileLink(path, first),
          h(
            'span.figure',
            {},
            lines[1] > 0 ? [bar(lines), h('span', {}, lines[0], ' of ', lines[1], ' ran')] : 'nothing to run',
          ),
          rangeLinks(path, missed),
        ],
      ),
    );
  }
  if (absent.length > 0) {
    cards.append(
      countCard('Not measured', absent.length, `changed ${absent.length === 1 ? 'file' : 'files'} that no input has`),
    );
    panels.unshift(
      listPanel('Not measured', 'Changed files that no input has', absent, '', (path) => [fileLink(path)]),
    );
  }
  if (changedBranches) {
    cards.append(card('Changed branches', changedBranches.arms));
    panels.push(
      listPanel(
        'Changed branches',
        'Changed lines with a branch that was not taken',
        changedBranches.files,
        'None was missed.',
        ({ path, missed }) => [fileLink(path, missed[0][0]), rangeLinks(path, missed)],
      ),
    );
  }
  if (baseline) {
    const losers = baseline.files.filter(({ lost }) => lost.length > 0);
    const lostLines = losers.flatMap(({ lost }) => lost).reduce((sum, [first, last]) => sum + last - first + 1, 0);
    const { before, after } = baseline;
    cards.append(
      countCard('Lost coverage', lostLines, 'unchanged lines no longer run'),
      countCard(
        'Against the baseline',
        difference(before, after),
        `points: ${percent(before, 2)} to ${percent(after, 2)} of lines`,
      ),
    );
    const lost = listPanel(
      'Lost coverage',
      'Unchanged lines that ran before',
      losers,
      'Every unchanged line that ran before still runs.',
      (file) => [
        fileLink(file.path, file.lost[0][0]),
        h('span.figure', {}, !file.after && 'no longer loaded'),
        rangeLinks(known.has(file.path) ? file.path : undefined, file.lost),
      ],
    );
    lost.classList.toggle('lost', losers.length > 0);
    panels.push(
      lost,
      listPanel('Against the baseline', 'Line coverage', baseline.files, 'No file differs.', (file) => [
        fileLink(file.path),
        h('span.figure', {}, `${percent(file.before, 1)} → ${percent(file.after, 1)}`),
        h('b', {}, difference(file.before, file.after)),
      ]),
    );
  }
  return { element: h('main', {}, verdictList(index), cards, panels) };
}

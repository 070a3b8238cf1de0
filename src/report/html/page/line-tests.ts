/** What the source view shows of tests: a count on each line, and beside the source those of the current line. */
import { plural } from '../../../basics/messages.ts';
import { h } from './dom.ts';
import { fileHref, hrefOf } from './route.ts';
import { COMPACT } from './source-row.ts';
import { linesOfTest, readCatalogue, testsByLine, unpackLines } from './test-data.ts';
import { testList, testName } from './test-list.ts';

export interface LineTests {
  aside: HTMLElement;
  /** The test whose lines stand out, which `banner` names. */
  marked?: string;
  banner?: HTMLElement;
  decorate(row: HTMLElement, line: number): void;
  select(line: number): void;
  /** Lets clicks and arrows in the source choose a line. */
  listen(source: HTMLElement): void;
  onKey(key: string): boolean;
}

export async function lineTests(path: string, marked: string | undefined): Promise<LineTests> {
  const { labels, files, outdated, complete } = await readCatalogue();
  const file = files.find(([other]) => other === path);
  const { starts: byLine, inner } = file ? await testsByLine(file) : unpackLines([[], [], []]);
  const stops = marked === undefined ? [...byLine.keys()] : linesOfTest(byLine, labels.indexOf(marked));
  const markedLines = new Set(marked === undefined ? [] : stops);
  const { status, search, results, show } = testList();
  const [title, message] = [h('h2'), h('p.empty')];
  const unmark = h('a.unmark', {}, 'Unmark');

  function whyNone(line: number): string {
    if (outdated.includes(path)) return 'The index was made from another version of this file. Record it again.';
    if (!file) return 'The index names no test for this file.';
    return line ? 'The index names no test for this line.' : 'Click a line, or press ↓, to see its tests.';
  }

  let current = 0;
  const goTo = (line?: number): void => {
    if (line) location.replace(fileHref(path, line, marked));
  };

  function listen(source: HTMLElement): void {
    source.addEventListener('click', ({ target }) => {
      const row = (target as Element).closest<HTMLElement>('.line');
      if (!(target as Element).closest('a') && getSelection()?.isCollapsed) goTo(Number(row?.dataset.line));
    });
    source.addEventListener('keydown', (event) => {
      if (event.shiftKey || event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
      const next =
        event.key === 'ArrowDown' ? stops.find((stop) => stop > current) : stops.findLast((stop) => stop < current);
      // Past the last such line, the arrows scroll.
      if (!next) return;
      event.preventDefault();
      // A held key repeats before the address has changed.
      current = next;
      source.focus({ preventScroll: true });
      goTo(next);
    });
    aside.addEventListener('keydown', ({ key }) => key === 'Escape' && source.focus({ preventScroll: true }));
  }

  const aside = h(
    'aside.line-tests',
    { 'aria-label': 'Tests of the line' },
    h('header', {}, title, status, search),
    !complete && h('p.empty', {}, 'The run lost counts, so tests may be missing.'),
    message,
    results,
  );

  return {
    aside,
    marked,
    listen,
    banner:
      marked === undefined
        ? undefined
        : h(
            'div.marked-test',
            {},
            h('a.test-name', { href: hrefOf({ view: 'test', test: marked }) }, testName(marked)),
            h('span.hint', {}, `ran ${plural(stops.length, 'line')} here`),
            unmark,
          ),
    decorate(row, line) {
      const count = byLine.get(line)?.length ?? 0;
      const isMarked = markedLines.has(line);
      const text = `${plural(count, 'test')}${isMarked ? ', with the marked one' : ''}`;
      const link =
        count > 0 &&
        h(
          'a',
          { href: fileHref(path, line, marked), tabindex: -1, title: text, 'aria-label': text },
          COMPACT.format(count),
        );
      row.querySelector('.sign')?.before(h('span.tests', {}, link));
      row.classList.toggle('ran', isMarked);
    },
    select(line) {
      current = line;
      const tests = byLine.get(line) ?? inner.get(line) ?? [];
      title.textContent = line ? `${inner.has(line) ? 'Statement around line' : 'Line'} ${line}` : 'Tests';
      message.textContent = tests.length > 0 ? '' : whyNone(line);
      search.hidden = status.hidden = tests.length === 0;
      unmark.setAttribute('href', fileHref(path, line));
      show(tests.map((test) => labels[test]));
    },
    onKey(key) {
      if (key === '/') search.focus();
      if (key === 't') results.querySelector('a')?.focus();
      return key === '/' || key === 't';
    },
  };
}

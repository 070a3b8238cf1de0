/** The list of all tests, and the lines of one. */
import { plural } from '../../../basics/messages.ts';
import { joinRanges } from '../../../coverage/lines.ts';
import type { Catalogue } from '../data.ts';
import { type Child, h, paged, panel } from './dom.ts';
import { fileHref, type View } from './route.ts';
import { filesOfTest, linesOfTest, readCatalogue, type TestedFile, testsByLine } from './test-data.ts';
import { testList, testName } from './test-list.ts';

const FILES_A_PAGE = 30;
const MOST_RANGES = 24;

/** Kept, so that Back finds the search and its pages as they were. */
let listed: View | undefined;

function caveats({ complete, outdated }: Catalogue): Child[] {
  const note = (text: string): HTMLElement => h('p.problem', { role: 'note' }, text);
  return [
    !complete && note('The run lost counts, so a test may have run more than is shown.'),
    outdated.length > 0 &&
      note(`The index was made from another version of ${plural(outdated.length, 'file')}, whose lines are left out.`),
  ];
}

export async function testsView(): Promise<View> {
  if (listed) return listed;
  const catalogue = await readCatalogue();
  const { status, search, results, show } = testList();
  show(catalogue.labels);
  listed = {
    element: h('main', {}, caveats(catalogue), panel('Tests', h('div.tools', {}, status, search), results)),
    onKey(key) {
      if (key === '/') search.focus();
      return key === '/';
    },
  };
  return listed;
}

export async function testView(label: string): Promise<View> {
  const catalogue = await readCatalogue();
  const test = catalogue.labels.indexOf(label);
  if (test < 0) return { element: h('main', {}, h('p.problem', {}, `This report has no test ${label}.`)) };
  const files = await filesOfTest(catalogue, test);

  function item(file: TestedFile): HTMLElement {
    const [path] = file;
    const link = h('a', { href: fileHref(path, undefined, label) }, h('bdi', {}, path));
    const element = h('li', {}, link);
    testsByLine(file).then(({ starts }) => {
      const lines = linesOfTest(starts, test);
      const ranges = joinRanges(lines);
      const links = ranges
        .slice(0, MOST_RANGES)
        .map(([first, last]) =>
          h(
            'a',
            { href: fileHref(path, first, label), tabindex: -1 },
            first === last ? `${first}` : `${first}–${last}`,
          ),
        );
      const rest = ranges.length > MOST_RANGES && h('span', {}, 'and ', ranges.length - MOST_RANGES, ' more');
      link.setAttribute('href', fileHref(path, lines[0], label));
      element.append(h('span.hint', {}, plural(lines.length, 'line')), h('p.spans', {}, links, rest));
    });
    return element;
  }

  const list = h('ul.test-files');
  const content =
    files.length > 0 ? paged(list, files, FILES_A_PAGE, item) : h('p.empty', {}, 'No line of this report.');
  return {
    element: h(
      'main',
      {},
      h('h2.test-name', {}, testName(label)),
      caveats(catalogue),
      panel('Lines that it ran', h('p.hint', {}, plural(files.length, 'file')), content),
    ),
    show: () => list.querySelector('a')?.focus({ preventScroll: true }),
  };
}

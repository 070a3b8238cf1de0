import { FUNCTIONS_SHOWN, type Index } from '../data.ts';
import { h, panel } from './dom.ts';
import { bar, measureCards, verdictList } from './figures.ts';
import { fileTable } from './file-table.ts';
import { fileHref, type View } from './route.ts';
import { type Entry, missedLines } from './tree.ts';
import { treemapPanel } from './treemap.ts';

function worstFunctions({ functions, files }: Index, folder: Entry): HTMLElement {
  const items = functions
    .filter(({ file }) => files[file].path.startsWith(folder.path))
    .slice(0, FUNCTIONS_SHOWN)
    .map((fn) => {
      const { path } = files[fn.file];
      const place = h('small', {}, h('bdi', {}, `${path.slice(folder.path.length)}:${fn.line}`));
      const figure = h('span.figure', {}, h('span', {}, h('b', {}, missedLines(fn)), ' missed'), bar(fn.lines));
      return h(
        'li',
        {},
        h(
          'a',
          { href: fileHref(path, fn.line), title: `${fn.name} in ${path}` },
          h('span.what', {}, h('code', {}, fn.name), place),
          figure,
        ),
      );
    });
  const empty = folder.functions ? 'No function has a missed line.' : 'The input did not record functions.';
  return panel(
    'Test next',
    h('p.hint', {}, 'Functions by missed lines'),
    items.length > 0 ? h('ol.worst', {}, items) : h('p.empty', {}, empty),
  );
}

export function overview(index: Index, folder: Entry): View {
  const verdicts = !folder.parent && verdictList(index);
  if (!folder.children?.length) return { element: h('main', {}, verdicts, h('p.empty', {}, 'Nothing was measured.')) };
  const table = fileTable(folder);
  const element = h(
    'main',
    {},
    verdicts,
    h('div.cards', {}, measureCards(folder)),
    h('div.split', {}, treemapPanel(folder), worstFunctions(index, folder)),
    table.element,
  );
  const onKey = (key: string): boolean => {
    if (key === '/') table.search.focus();
    return key === '/';
  };
  return { element, show: table.show, onKey };
}

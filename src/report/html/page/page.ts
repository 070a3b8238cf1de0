/** The report's script: draws the view that the address names. */
import { INDEX_ID, type Index } from '../data.ts';
import { changeView } from './change-view.ts';
import { h } from './dom.ts';
import { useWatermarks } from './figures.ts';
import { overview } from './overview.ts';
import { currentRoute, hrefOf, type Route, type View } from './route.ts';
import { sourceView } from './source-view.ts';
import { buildTree, type Entry, hrefOfEntry } from './tree.ts';

const index: Index = JSON.parse(document.getElementById(INDEX_ID)?.textContent ?? '');
useWatermarks(index.watermarks);
const entries = buildTree(index.project, index.files);
const hasChange = !!(index.change ?? index.baseline);
const stage = h('div.stage');
document.body.append(stage);

/** Where each view was scrolled to when it was left. */
const scrolls = new Map<string, number>();
let shown: { key: string; view: View } | undefined;

function toggleTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset.theme = isDark ? 'light' : 'dark';
}

function header(route: Route): HTMLElement {
  const trail: Entry[] = [];
  const start = entries.get(route.view === 'change' ? '' : route.path) ?? entries.get('');
  for (let entry = start; entry; entry = entry.parent) trail.unshift(entry);
  const crumbs = trail.map((entry) =>
    h('a', { href: hrefOfEntry(entry) }, entry.parent ? entry.name.replace(/(?<=.)\/$/, '') : entry.name),
  );
  const tab = (label: string, to: Route): HTMLElement =>
    h('a', { href: hrefOf(to), 'aria-current': to.view === route.view ? 'page' : undefined }, label);
  return h(
    'header.top',
    {},
    h('span.brand', {}, 'Coverage'),
    h('h1', {}, crumbs),
    hasChange &&
      h(
        'nav',
        { 'aria-label': 'Views' },
        tab('Change', { view: 'change' }),
        tab('All files', { view: 'folder', path: '' }),
      ),
    h('button.theme', { onclick: toggleTheme, 'aria-label': 'Switch between light and dark', title: 'Light or dark' }),
  );
}

async function viewOf(route: Route): Promise<View> {
  if (route.view === 'change') return changeView(index);
  const folder = route.view === 'folder' ? entries.get(route.path) : undefined;
  if (folder?.children) return overview(index, folder);
  const file = index.files.find(({ path }) => path === route.path);
  return file ? sourceView(file) : { element: h('main', {}, h('p.problem', {}, `This report has no ${route.path}.`)) };
}

async function navigate(): Promise<void> {
  const { hash } = location;
  const route = currentRoute(hasChange);
  const key = route.view === 'change' ? route.view : `${route.view} ${route.path}`;
  if (shown?.key === key) return shown.view.show?.(route);
  const view = await viewOf(route);
  // The reader has moved on while the file was unpacked.
  if (location.hash !== hash) return;
  if (shown) scrolls.set(shown.key, scrollY);
  shown = { key, view };
  document.title = `${(route.view !== 'change' && route.path) || index.project} · Coverage`;
  stage.replaceChildren(header(route), view.element);
  view.show?.(route);
  scrollTo(0, scrolls.get(key) ?? 0);
}

addEventListener('hashchange', navigate);
addEventListener('keydown', (event) => {
  const isForPage = !(event.target instanceof HTMLInputElement) && !event.ctrlKey && !event.metaKey && !event.altKey;
  if (isForPage && shown?.view.onKey?.(event.key)) event.preventDefault();
});
navigate();

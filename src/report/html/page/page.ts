/** The report's script: draws the view that the address names. */
import { INDEX_ID, type Index } from '../data.ts';
import { changeView } from './change-view.ts';
import { h } from './dom.ts';
import { useWatermarks } from './figures.ts';
import { overview } from './overview.ts';
import { currentRoute, hrefOf, type Route, type View } from './route.ts';
import { sourceView } from './source-view.ts';
import { testsView, testView } from './test-views.ts';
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

function about(): HTMLElement {
  const { date, commit, command } = index.about;
  const parts = [
    new Date(date).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' }),
    commit,
    command,
  ];
  const text = parts.filter(Boolean).join(' · ');
  return h('span.about', { title: text }, text);
}

function header(route: Route): HTMLElement {
  const trail: Entry[] = [];
  const start = entries.get('path' in route ? route.path : '') ?? entries.get('');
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
    about(),
    (hasChange || index.hasTests) &&
      h(
        'nav',
        { 'aria-label': 'Views' },
        hasChange && tab('Change', { view: 'change' }),
        tab('All files', { view: 'folder', path: '' }),
        index.hasTests && tab('Tests', { view: 'tests' }),
      ),
    h('button.theme', { onclick: toggleTheme, 'aria-label': 'Switch between light and dark', title: 'Light or dark' }),
  );
}

async function viewOf(route: Route): Promise<View> {
  if (route.view === 'change') return changeView(index);
  if (route.view === 'tests' || route.view === 'test') {
    if (!index.hasTests) return lacking('tests');
    return route.view === 'test' ? testView(route.test) : testsView();
  }
  const folder = route.view === 'folder' ? entries.get(route.path) : undefined;
  if (folder?.children) return overview(index, folder);
  const file = index.files.find(({ path }) => path === route.path);
  return file
    ? sourceView(file, !!index.hasTests, route.view === 'file' ? route.test : undefined)
    : lacking(route.path);
}

function lacking(what: string): View {
  return { element: h('main', {}, h('p.problem', {}, `This report has no ${what}.`)) };
}

async function navigate(): Promise<void> {
  const { hash } = location;
  const route = currentRoute(hasChange);
  const key = JSON.stringify({ ...route, line: undefined });
  if (shown?.key === key) return shown.view.show?.(route);
  const view = await viewOf(route);
  // The reader has moved on while the file was unpacked.
  if (location.hash !== hash) return;
  if (shown) scrolls.set(shown.key, scrollY);
  shown = { key, view };
  document.title = `${('path' in route ? route.path : 'test' in route && route.test) || index.project} · Coverage`;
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

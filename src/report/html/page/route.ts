/** What the page shows is in the address, so that every view has a link and Back works. */

export type Route =
  | { view: 'change' }
  | { view: 'folder'; path: string }
  | { view: 'file'; path: string; line?: number; test?: string }
  | { view: 'tests' }
  | { view: 'test'; test: string };

const field = (name: string, value: string): string =>
  new URLSearchParams({ [name]: value }).toString().replaceAll('%2F', '/');

export function hrefOf(route: Route): string {
  if (route.view === 'change' || route.view === 'tests') return `#${route.view}`;
  if (route.view === 'test') return `#${field('test', route.test)}`;
  if (route.view === 'folder') return `#${field('folder', route.path)}`;
  const { path, line, test } = route;
  return `#${field('file', path)}${line ? `&line=${line}` : ''}${test ? `&${field('test', test)}` : ''}`;
}

export function fileHref(path: string, line?: number, test?: string): string {
  return hrefOf({ view: 'file', path, line, test });
}

export function currentRoute(hasChange: boolean): Route {
  const fields = new URLSearchParams(location.hash.slice(1));
  const [file, folder] = [fields.get('file'), fields.get('folder')];
  const test = fields.get('test') || undefined;
  if (file !== null)
    return { view: 'file', path: file, line: Math.floor(Number(fields.get('line'))) || undefined, test };
  if (test) return { view: 'test', test };
  if (fields.has('tests')) return { view: 'tests' };
  return folder === null && hasChange ? { view: 'change' } : { view: 'folder', path: folder ?? '' };
}

export interface View {
  element: HTMLElement;
  /** Called once it is on the page, and again when only the line of its route changes. */
  show?(route: Route): void;
  /** Returns whether the key meant something. */
  onKey?(key: string): boolean;
}

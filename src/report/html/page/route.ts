/** What the page shows is in the address, so that every view has a link and Back works. */

export type Route =
  { view: 'change' } | { view: 'folder'; path: string } | { view: 'file'; path: string; line?: number };

export function hrefOf(route: Route): string {
  if (route.view === 'change') return '#change';
  const path = new URLSearchParams({ [route.view]: route.path }).toString().replaceAll('%2F', '/');
  return `#${path}${route.view === 'file' && route.line ? `&line=${route.line}` : ''}`;
}

export function fileHref(path: string, line?: number): string {
  return hrefOf({ view: 'file', path, line });
}

export function currentRoute(hasChange: boolean): Route {
  const fields = new URLSearchParams(location.hash.slice(1));
  const [file, folder] = [fields.get('file'), fields.get('folder')];
  if (file !== null) return { view: 'file', path: file, line: Math.floor(Number(fields.get('line'))) || undefined };
  return folder === null && hasChange ? { view: 'change' } : { view: 'folder', path: folder ?? '' };
}

export interface View {
  element: HTMLElement;
  /** Called once it is on the page, and again when only the line of its route changes. */
  show?(route: Route): void;
  /** Returns whether the key meant something. */
  onKey?(key: string): boolean;
}

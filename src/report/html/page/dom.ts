export type Child = Node | string | number | false | undefined;
type Attributes = Record<string, string | number | boolean | undefined | ((event: Event) => void)>;

/** Makes an element from `tag.class.class`. Strings become text nodes, so nothing is ever read as markup. */
export function h(selector: string, attributes: Attributes = {}, ...children: (Child | Child[])[]): HTMLElement {
  const [tag, ...classes] = selector.split('.');
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice('on'.length), value);
    else if (value !== undefined) element.setAttribute(name, String(value));
  }
  for (const child of children.flat()) {
    if (child !== false && child !== undefined)
      element.append(typeof child === 'number' ? child.toLocaleString('en') : child);
  }
  return element;
}

export function panel(title: string, extra: Child, ...content: (Child | Child[])[]): HTMLElement {
  return h('section.panel', { 'aria-label': title }, h('header', {}, h('h2', {}, title), extra), ...content);
}

/** Adds elements to a list a page at a time, with a button for the next page. */
export function paged<T>(
  list: HTMLElement,
  items: T[],
  pageSize: number,
  render: (item: T) => HTMLElement,
): HTMLElement[] {
  const more = h('button.more', { onclick: showMore });
  function showMore(): void {
    const shown = list.children.length;
    list.append(...items.slice(shown, shown + pageSize).map(render));
    more.textContent = `Show more (${(items.length - list.children.length).toLocaleString('en')} left)`;
    more.hidden = list.children.length === items.length;
    list.children[shown]?.querySelector('a')?.focus();
  }
  showMore();
  return [list, more];
}

/** A list of tests that can be searched, a page at a time. */
import { plural } from '../../../basics/messages.ts';
import { h, paged } from './dom.ts';
import { hrefOf } from './route.ts';

const PAGE = 100;

export interface TestList {
  status: HTMLElement;
  search: HTMLInputElement;
  results: HTMLElement;
  show(labels: string[]): void;
}

/** The test's name, with its file below. */
export function testName(label: string): HTMLElement[] {
  const [file, name = 'Outside any test'] = label.split(/ > (.*)/s);
  return [h('bdi', {}, name), h('small', {}, h('bdi', {}, file))];
}

export function testList(): TestList {
  let all: string[] = [];
  const status = h('p.hint', { role: 'status' });
  const search = h('input', {
    type: 'search',
    placeholder: 'Search tests  /',
    'aria-label': 'Search tests',
    oninput: refresh,
    onkeydown: onKey,
  }) as HTMLInputElement;
  const results = h('div.results', { onkeydown: onKey });

  function refresh(): void {
    const words = search.value.toLowerCase().match(/\S+/g) ?? [];
    const found = all.filter((label) => words.every((word) => label.toLowerCase().includes(word)));
    status.textContent = `${words.length > 0 ? `${found.length.toLocaleString('en')} of ` : ''}${plural(all.length, 'test')}`;
    const item = (test: string): HTMLElement =>
      h('li', {}, h('a', { href: hrefOf({ view: 'test', test }) }, testName(test)));
    results.replaceChildren(...paged(h('ul.test-list'), found, PAGE, item));
    results.scrollTop = 0;
  }

  function onKey(event: Event): void {
    const { key, target } = event as KeyboardEvent;
    if (key === 'Enter' && target === search) results.querySelector('a')?.click();
    if (key !== 'ArrowDown' && key !== 'ArrowUp') return;
    event.preventDefault();
    const stops = [search, ...results.querySelectorAll<HTMLElement>('a, button:not([hidden])')];
    stops[stops.indexOf(target as HTMLElement) + (key === 'ArrowDown' ? 1 : -1)]?.focus();
  }

  function show(labels: string[]): void {
    all = labels;
    refresh();
  }
  return { status, search, results, show };
}
